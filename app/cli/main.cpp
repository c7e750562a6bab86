#include "app/cli/commands.hpp"
#include "core/support/error.hpp"
#include "core/system/process.hpp"

int main(int argc, char** argv) {
    using namespace ipmscope;
    os::prepareProgram({argv, argv + argc});
    return reportingErrors("ipmscope-cli", [&] {
        const std::stop_token stop = os::stopOnInterruption();
        CLI::App app("Inexact interior point methods, without the window.", "ipmscope-cli");
        app.require_subcommand(0, 1);
        std::map<const CLI::App*, Action> actions;
        const auto add = [&](const char* name, const char* help, Action (*declare)(CLI::App&)) {
            CLI::App* command = app.add_subcommand(name, help);
            actions[command] = declare(*command);
        };
        add("solve", "Solve one problem", declareSolve);
        add("show", "Report the selected run of a saved study", declareShow);
        add("replay", "Estimate where a rule would have stopped the solves in another solver's trace",
            declareReplay);
        add("bench", "Solve a set of problems under several settings", declareBench);
        add("sweep", "Solve over a grid of any options, and of seeds", declareSweep);
        add("tune", "Find the values of a rule's options, or the tolerances, with the least work", declareTune);
        add("reproduce", "Make the paper's tables again", declareReproduce);

        if (const auto status = parseArguments(app, argc, argv)) return *status;
        if (app.get_subcommands().empty())
            throw InputError("name a command: solve, show, replay, bench, sweep, tune or reproduce; see --help");
        return actions.at(app.get_subcommands().front())(stop);
    });
}
