#pragma once

#include "core/study/measure/error_bars.hpp"
#include "core/study/measure/label_image.hpp"
#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace ipmscope::python {

/// The regions that a caller wants measured.
struct Marks {
    /// An image of labels, or its file.
    std::variant<Array, std::string> labels;
    std::string reference;
    std::optional<double> noise;
    bool halvesWeight = false;

    /// For a solution of this shape. Throws InputError.
    Measuring measuring(const std::vector<std::size_t>& shape, std::vector<std::string>& notices) const {
        Measuring made{{}, reference};
        try {
            const auto* path = std::get_if<std::string>(&labels);
            made.regions = path != nullptr ? readLabelImage(*path, shape, notices)
                                           : regionsOfLabels(std::get<Array>(labels), shape);
        } catch (const InputError& error) {
            throw error.within("--regions: ");
        }
        if (noise) made.noise = std::get<double>(rayNoiseParameter().parse(exactText(*noise)));
        if (!reference.empty() && std::ranges::count(made.regions, reference, &Region::name) == 0)
            throw InputError("--reference is " + inQuotes(reference) + ", but no region has that label");
        return made;
    }
};

inline std::vector<std::size_t> shapeOfSolution(const Prepared& prepared) {
    return prepared.instance().solution(prepared.instance().program().c).shape;
}

}  // namespace ipmscope::python
