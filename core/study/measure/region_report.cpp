#include "core/study/measure/region_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/io/csv.hpp"

namespace ipmscope {
namespace {

using NamedNumbers = std::vector<std::pair<const char*, std::optional<double>>>;

/// The keys of JSON and the columns of CSV.
NamedNumbers ownNumbersOf(const RegionRow& row) {
    const Statistics& found = row.statistics;
    const auto ifAny = [&](double value) { return found.pixels > 0 ? std::optional(value) : std::nullopt; };
    return {{"area", row.area},
            {"mean", ifAny(found.mean)},
            {"deviation", ifAny(found.deviation)},
            {"minimum", ifAny(found.least)},
            {"maximum", ifAny(found.most)},
            {"standard_error", row.standardError},
            {"half_weight_shift", row.shift}};
}

NamedNumbers contrastNumbersOf(const RegionRow& row) {
    const Contrast contrast = row.contrast.value_or(Contrast());
    return {{"difference", row.contrast ? std::optional(contrast.difference) : std::nullopt},
            {"difference_error", contrast.differenceError},
            {"relative_difference", contrast.relative},
            {"relative_difference_error", contrast.relativeError},
            {"contrast_to_noise", contrast.contrastToNoise}};
}

}  // namespace

std::string withError(double value, std::optional<double> error, const std::string& unit) {
    if (!error) return fmt::format("{:.4g}{}", value, unit);
    if (!(*error > 1e-8 * std::abs(value))) return fmt::format("{:.4g} ± {:.1g}{}", value, *error, unit);
    const int decimals = 1 - static_cast<int>(std::floor(std::log10(*error)));
    if (decimals >= 0 && decimals <= 7)
        return fmt::format("{0:.{2}f} ± {1:.{2}f}{3}", value, *error, decimals, unit);
    const int exponent = static_cast<int>(std::floor(std::log10(std::max(std::abs(value), *error))));
    const double power = std::pow(10.0, exponent);
    return fmt::format("({0:.{2}f} ± {1:.{2}f})e{3}{4}", value / power, *error / power, decimals + exponent,
                       exponent, unit);
}

std::string contrastSentence(const RegionTable& table, const RegionRow& row) {
    const Contrast& contrast = *row.contrast;
    const std::string amount =
        contrast.relative
            ? withError(100 * std::abs(*contrast.relative),
                        contrast.relativeError ? std::optional(100 * *contrast.relativeError) : std::nullopt, "%")
            : withError(std::abs(contrast.difference), contrast.differenceError);
    std::string text =
        fmt::format("“{}” is {} {} “{}”", table.nameOf(row), amount, contrast.difference < 0 ? "below" : "above",
                    table.measuring.regions[contrast.reference].name);
    if (table.materials.size() > 1) text += " in " + table.materials[row.material];
    if (contrast.differenceError && std::abs(contrast.difference) < 2 * *contrast.differenceError)
        text += ", which noise alone could give";
    if (!contrast.differenceShift) return text + ".";
    // With as many digits as the first.
    const double halved = contrast.relative ? 100 * (*contrast.relative + *contrast.relativeShift)
                                            : contrast.difference + *contrast.differenceShift;
    const std::size_t point = amount.find('.');
    const bool isPlain = amount.find('e') == std::string::npos && point < amount.find(' ');
    const std::string size = isPlain ? fmt::format("{:.{}f}", std::abs(halved),
                                                   std::min(amount.find_first_of(" %"), amount.size()) - point - 1)
                                     : fmt::format("{:.3g}", std::abs(halved));
    return fmt::format("{}. At half the weight it is {}{} {}.", text, size, contrast.relative ? "%" : "",
                       halved < 0 ? "below" : "above");
}

std::string regionsText(const RegionTable& table, const std::string& lengthUnit) {
    std::string text;
    for (const RegionRow& row : table.rows) {
        const Statistics& found = row.statistics;
        text += fmt::format("{}{}, {}: ", table.measuring.regions[row.region].labelled ? "Label " : "",
                            table.nameOf(row), table.materials[row.material]);
        if (found.pixels == 0) {
            text += "no pixels\n";
            continue;
        }
        text += fmt::format("mean {}, deviation {:.3g}, from {:.4g} to {:.4g}, {} pixels, {:.4g} {}²",
                            withError(found.mean, row.standardError), found.deviation, found.least, found.most,
                            found.pixels, row.area, lengthUnit);
        text += row.shift ? fmt::format("; half the weight moves the mean by {:+.2g}\n", *row.shift) : "\n";
    }
    for (const RegionRow& row : table.rows) {
        if (row.contrast) text += contrastSentence(table, row) + "\n";
    }
    return table.noise.empty() ? text : fmt::format("{}{} {}\n", text, errorBarCaveat, table.noise);
}

Json jsonOfRegions(const RegionTable& table) {
    const auto labelOf = [&](std::size_t index) {
        const Region& region = table.measuring.regions[index];
        return region.labelled ? Json(region.labelled->label) : Json(region.name);
    };
    Json list = Json::array();
    for (const RegionRow& row : table.rows) {
        Json entry{{"label", labelOf(row.region)},
                   {"material", table.materials[row.material]},
                   {"pixels", row.statistics.pixels}};
        for (const auto& [key, value] : ownNumbersOf(row)) entry[key] = value ? Json(*value) : Json();
        entry["reference"] = row.contrast ? labelOf(row.contrast->reference) : Json();
        for (const auto& [key, value] : contrastNumbersOf(row)) entry[key] = value ? Json(*value) : Json();
        list.push_back(std::move(entry));
    }
    return list;
}

std::string regionsCsv(const std::vector<RunRegions>& runs) {
    CsvWriter csv;
    csv.text("run").text("label").text("material").text("pixels").text("length_unit");
    for (const auto& [key, value] : ownNumbersOf({})) csv.text(key);
    csv.text("reference");
    for (const auto& [key, value] : contrastNumbersOf({})) csv.text(key);
    csv.endRow();
    for (const auto& [run, lengthUnit, table] : runs) {
        for (const RegionRow& row : table.rows) {
            csv.text(run).text(table.nameOf(row)).text(table.materials[row.material]);
            csv.count(static_cast<long long>(row.statistics.pixels)).text(lengthUnit);
            for (const auto& [key, value] : ownNumbersOf(row)) csv.number(value);
            csv.text(row.contrast ? table.measuring.regions[row.contrast->reference].name : "");
            for (const auto& [key, value] : contrastNumbersOf(row)) csv.number(value);
            csv.endRow();
        }
    }
    return csv.str();
}

}  // namespace ipmscope
