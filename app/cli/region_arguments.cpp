#include "app/cli/region_arguments.hpp"

#include "app/cli/commands.hpp"
#include "core/io/array_file.hpp"
#include "core/study/measure/label_image.hpp"
#include "core/support/text.hpp"

namespace ipmscope {

RegionArguments::RegionArguments(CLI::App& command)
    : labels_(command.add_option("--regions", "Measure the regions of this image of labels, where 0 is none")
                  ->type_name("FILE")),
      reference_(
          command.add_option("--reference", "The region that the others are compared with; the largest by default")
              ->type_name("LABEL")),
      noise_(command.add_option("--ray-noise", "For the error bars: the standard deviation of a ray's log datum")
                 ->type_name("NUMBER")),
      halfWeight_(
          command.add_flag("--half-weight")
              ->description("Solve again with half the penalty's weight, and say how far the regions' means move")),
      csv_(command, "--regions-csv", "Write a row for each region and material") {}

bool RegionArguments::isAnyGiven() const {
    return labels_->count() + reference_->count() + noise_->count() + halfWeight_->count() > 0 || csv_;
}

std::vector<std::string> RegionArguments::amongInputs(std::vector<std::string> others) const {
    if (*this) others.push_back(ArrayAddress(labels_->as<std::string>()).path);
    return others;
}

Measuring RegionArguments::appliedTo(Measuring kept, const std::vector<std::size_t>& shape) const {
    if (*this) {
        std::vector<std::string> notices;
        kept = {.regions = readLabelImage(labels_->as<std::string>(), shape, notices), .noise = kept.noise};
        for (const std::string& notice : notices) printNotice(notice);
    }
    if (kept.regions.empty() && isAnyGiven())
        throw InputError("--reference, --ray-noise, --half-weight and --regions-csv need --regions");
    if (noise_->count() > 0) kept.noise = std::get<double>(rayNoiseParameter().parse(noise_->as<std::string>()));
    if (reference_->count() > 0) {
        kept.reference = reference_->as<std::string>();
        if (std::ranges::count(kept.regions, kept.reference, &Region::name) == 0)
            throw InputError("--reference is " + inQuotes(kept.reference) + ", but no region has that label");
    }
    return kept;
}

std::optional<RegionTable> RegionArguments::measure(const Run& run, const Measuring& measuring,
                                                    const std::stop_token& stop) const {
    if (measuring.regions.empty() || !run.solution || run.solution->shape.size() != 3) return std::nullopt;
    printNotice(whyNoErrorBars(run));
    try {
        return measureRegions(run, measuring, halfWeight_->count() > 0, stop);
    } catch (const Cancelled&) {
        printNotice("Stopped before the regions were measured.");
        return std::nullopt;
    }
}

}  // namespace ipmscope
