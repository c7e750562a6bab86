#pragma once

#include <map>
#include <string_view>

#include "core/io/models/model.hpp"

namespace ipmscope {

/// Where a text has the numbers of its model, so that they can be changed in place.
struct LpPlaces {
    struct Number {
        /// With its sign. For a cost it reaches up to the variable's name.
        std::size_t begin = 0;
        std::size_t end = 0;
        double written = 0;
        bool followsTerm = false;
    };

    std::map<std::size_t, Number> c, rowLower, rowUpper, lower, upper;
    std::size_t objectiveEnd = 0;
    /// Where a line of bounds can be added, and whether their section is open there.
    std::size_t boundsEnd = 0;
    bool isInBounds = false;
};

/// The CPLEX LP format, from decoded text. An error gives the line and the cause.
Model parseLp(std::string_view text, LpPlaces* places = nullptr);

/// Whether the text begins as that format does, and not as MPS.
bool looksLikeLp(std::string_view text);

}  // namespace ipmscope
