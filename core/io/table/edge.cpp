#include "core/io/table/edge.hpp"

#include <algorithm>
#include <cmath>

namespace ipmscope::table {

Edge::Edge(const double* corner, std::size_t length, std::size_t lines, std::ptrdiff_t along, std::ptrdiff_t across,
           bool isRow)
    : corner_(corner), lines_(lines), along_(along), across_(across), isRow_(isRow) {
    for (std::size_t k = 0; k < length; ++k) values_.push_back(at(0, k));
}

Edge Edge::row(const Array& table, std::size_t top, std::size_t left) {
    const std::size_t width = table.shape[1];
    return {&table.values[top * width + left],  width - left, table.shape[0] - top, 1,
            static_cast<std::ptrdiff_t>(width), true};
}

Edge Edge::column(const Array& table, std::size_t top, std::size_t left) {
    const std::size_t width = table.shape[1];
    return {&table.values[top * width + left],
            table.shape[0] - top,
            width - left,
            static_cast<std::ptrdiff_t>(width),
            1,
            false};
}

Edge Edge::lastColumn(const Array& table, std::size_t top, std::size_t left) {
    const std::size_t width = table.shape[1];
    return {&table.values[(top + 1) * width - 1],
            table.shape[0] - top,
            width - left,
            static_cast<std::ptrdiff_t>(width),
            -1,
            false};
}

std::vector<double> Edge::nextLine() const {
    std::vector<double> line(values_.size());
    for (std::size_t k = 0; k < line.size(); ++k) line[k] = at(1, k);
    return line;
}

double Edge::gapAfter(std::size_t line) const {
    double sum = 0;
    for (std::size_t k = 0; k < values_.size(); ++k) {
        const double gap = std::abs(at(line + 1, k) - at(line, k));
        if (std::isfinite(gap)) sum += gap;
    }
    return sum / static_cast<double>(values_.size());
}

bool Edge::jumps() const {
    std::vector<double> gaps;
    for (std::size_t line = 1; line + 1 < lines_; ++line) gaps.push_back(gapAfter(line));
    if (gaps.empty()) return true;
    // The upper quartile, because much of a sinogram may be empty air, where neighbours are equal.
    const auto usual = gaps.begin() + (std::ssize(gaps) - 1) * 3 / 4;
    std::ranges::nth_element(gaps, usual);
    return gapAfter(0) > 2 * *usual;
}

bool Edge::standsApart() const {
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (std::size_t line = 1; line < lines_; ++line) {
        for (std::size_t k = 0; k < values_.size(); ++k) {
            least = std::min(least, at(line, k));
            most = std::max(most, at(line, k));
        }
    }
    const auto outside =
        std::ranges::count_if(values_, [&](double value) { return value < least || value > most; });
    return 2 * outside > std::ssize(values_) && gapAfter(0) > (most - least) / 2;
}

}  // namespace ipmscope::table
