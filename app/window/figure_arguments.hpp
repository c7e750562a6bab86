#pragma once

#include <CLI/CLI.hpp>

#include "ui/window/main_window.hpp"

namespace ipmscope {

/// The options that choose what a view shows, and that export it.
class FigureArguments {
public:
    explicit FigureArguments(CLI::App& app);

    const std::vector<std::string>& files() const { return files_; }
    /// Before any work. These throw InputError.
    void check() const;
    bool choosesAnything() const;
    /// `settle` waits until the window has done all its work.
    void apply(MainWindow& window, const std::string& view, const std::function<void()>& settle) const;
    void write(MainWindow& window, const std::string& view, std::vector<std::string> inputs) const;

private:
    void chooseRuns(MainWindow& window, const std::function<void()>& settle) const;
    void chooseAmongSets(MainWindow& window, const std::string& view) const;
    void chooseInPlot(const ViewStack& views) const;
    void chooseLayers(ResultPanel& results, const std::function<void()>& settle) const;
    void chooseWork(MainWindow& window, const std::function<void()>& settle) const;
    void writeOne(MainWindow& window, const std::string& view, const std::string& file) const;

    std::vector<std::string> files_;
    FigureSize size_;
    const CLI::App& app_;
    std::array<const CLI::Option*, 3> sizeOptions_{};
    std::string solve_;
    std::string panes_;
    std::string runs_;
    std::string xRange_;
    std::string measure_;
    std::string along_;
    std::string layers_;
    std::string otherRules_;
    std::optional<std::string> atWork_;
    std::size_t which_ = 0;
    bool omitsAnswers_ = false;
};

}  // namespace ipmscope
