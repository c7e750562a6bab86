#include "core/io/models/mps_quadratic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

std::string namesOfPlace(const Model& model, std::pair<std::size_t, std::size_t> place) {
    return inQuotes(model.variableNames[place.first]) + " and " + inQuotes(model.variableNames[place.second]);
}

}  // namespace

void QuadraticSection::add(Triplet entry, std::size_t line) {
    Sum& sum = sums_[{entry.row, entry.column}];
    sum = {sum.value + entry.value, line};
}

const QuadraticSection::Sum* QuadraticSection::mirrorOf(Place place) const {
    const auto found = sums_.find({place.second, place.first});
    return found == sums_.end() || found->second.value == 0 ? nullptr : &found->second;
}

auto QuadraticSection::firstAsymmetric() const -> const std::pair<const Place, Sum>* {
    const auto found = std::ranges::find_if(sums_, [&](const auto& entry) {
        const Sum* mirror = mirrorOf(entry.first);
        const double value = entry.second.value;
        return std::abs(value - (mirror != nullptr ? mirror->value : 0)) > 1e-9 * std::abs(value);
    });
    return found == sums_.end() ? nullptr : &*found;
}

void QuadraticSection::addAsTriangle(Model& model) const {
    const auto twice = std::ranges::find_if(sums_, [&](const auto& entry) {
        return entry.first.first != entry.first.second && entry.second.value != 0 &&
               mirrorOf(entry.first) != nullptr;
    });
    if (twice != sums_.end() && firstAsymmetric() == nullptr) {
        addAsFullMatrix(model);
        model.notices.emplace_back(
            "QUADOBJ and QSECTION take one triangle of Q, but this file lists both. It is read as the whole "
            "matrix, "
            "as QMATRIX would be; a solver that adds the two triangles gets another answer.");
        return;
    }
    for (const auto& [place, sum] : sums_) {
        model.Q.emplace_back(place.first, place.second, sum.value);
        if (place.first != place.second) model.Q.emplace_back(place.second, place.first, sum.value);
    }
    if (twice == sums_.end()) return;
    model.notices.push_back(fmt::format(
        "QUADOBJ and QSECTION take one triangle of Q, but {} have an entry in both (line {}). The triangles "
        "differ, "
        "so such entries are added up, as repeated ones are. If the whole matrix was meant, give it as QMATRIX.",
        namesOfPlace(model, twice->first), std::max(twice->second.line, mirrorOf(twice->first)->line)));
}

void QuadraticSection::addAsFullMatrix(Model& model) const {
    if (const auto* odd = firstAsymmetric()) {
        const Sum* mirror = mirrorOf(odd->first);
        failAtLine(
            odd->second.line,
            fmt::format("QMATRIX is not symmetric: the entry for {} is {}, but the transposed entry is {}",
                        namesOfPlace(model, odd->first), odd->second.value, mirror != nullptr ? mirror->value : 0));
    }
    for (const auto& [place, sum] : sums_) model.Q.emplace_back(place.first, place.second, sum.value);
}

}  // namespace ipmscope
