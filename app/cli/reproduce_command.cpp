#include <fmt/format.h>

#include "app/cli/commands.hpp"
#include "core/io/file.hpp"
#include "core/study/experiments/reproduction.hpp"

namespace ipmscope {

Action declareReproduce(CLI::App& command) {
    const CLI::Option* family = command.add_option("FAMILY", "Which of the paper's experiments")
                                    ->required()
                                    ->check(CLI::IsMember(reproductionNames()));
    const CLI::Option* full =
        command.add_flag("--full")->description("The paper's sizes and ten seeds; this takes hours");
    const CLI::Option* baselines =
        command.add_flag("--baselines")->description("Add the best fixtol and the best vartol for each problem");
    const OutputFile csv(command, "--csv", "Also write a row for each entry");
    return [=](const std::stop_token& stop) {
        checkWritable({csv});
        std::vector<Experiment> experiments =
            planReproduction(family->as<std::string>(), full->count() > 0, baselines->count() > 0);
        for (std::size_t k = 0; k < experiments.size() && !stop.stop_requested(); ++k) {
            Experiment& experiment = experiments[k];
            fmt::print(stderr, "[{}/{}] {}, {}, {}\n", k + 1, experiments.size(), experiment.row, experiment.table,
                       experiment.column);
            runExperiment(experiment, stop);
        }
        std::vector<std::function<void()>> writes;
        if (csv && mayWrite(csv, stop.stop_requested()))
            writes.emplace_back([&] { writeOutput(csv.path(), reproductionCsv(experiments)); });
        writes.emplace_back([&] { fmt::print("{}", reproductionTables(experiments)); });
        writeAll(writes);
        throwIfCancelled(stop);
        return 0;
    };
}

}  // namespace ipmscope
