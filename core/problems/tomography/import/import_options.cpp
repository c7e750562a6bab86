#include "core/problems/tomography/import/import_options.hpp"

namespace ipmscope {

ImportOptions::ImportOptions(const Options& options) {
    const auto add = [&](const std::string& option, std::vector<Source>& sources) {
        for (const std::string& address : options.texts(option)) sources.push_back({ArrayAddress(address), option});
    };
    add("file", sinograms);
    add("sinogram", sinograms);
    if (sinograms.empty() || sinograms.size() > 2)
        throw InputError("a scan needs --sinogram FILE: once, or twice for two energies", "sinogram");
    add("flat-field", flats);
    add("dark-field", darks);
    for (const std::vector<Source>* fields : {&flats, &darks}) {
        if (fields->size() <= sinograms.size()) continue;
        const std::string& option = fields->front().option;
        throw InputError("give --" + option + " once, or once for each sinogram", option);
    }
    if (options.has("axes")) axes = StackAxes::parse(options.text("axes"));
    if (options.has("slice")) slice = static_cast<std::size_t>(options.integer("slice"));
    if (options.has("axis-tilt"))
        tilt = options.is("axis-tilt", "auto") ? NumberOrAuto() : NumberOrAuto{options.real("axis-tilt")};
    if (options.has("angle-file")) angleFile = options.text("angle-file");
    hasAngles = angleFile || options.has("angle-range");
}

}  // namespace ipmscope
