#include "core/io/array_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <set>
#include <utility>

#include "core/io/hdf5/hdf5_file.hpp"
#include "core/io/hdf5/scaling.hpp"
#include "core/io/mat/mat.hpp"
#include "core/io/matrix_market.hpp"
#include "core/io/mrc.hpp"
#include "core/io/npy.hpp"
#include "core/io/picture.hpp"
#include "core/io/table/headings.hpp"
#include "core/io/text_file.hpp"
#include "core/io/tiff/tiff.hpp"
#include "core/io/zip/npz.hpp"
#include "core/io/zip/workbook.hpp"
#include "core/support/text.hpp"

namespace ipmscope {
namespace {

bool hasAxes(const std::vector<std::size_t>& shape, std::size_t least, std::size_t most) {
    const std::size_t axes = Array{shape, {}}.extents().size();
    return axes >= least && axes <= most && std::ranges::count(shape, 0) == 0;
}

}  // namespace

ArrayAddress::ArrayAddress(const std::string& text) : path(text) {
    const std::size_t colon = text.rfind(':');
    // The colon of a drive, as in C:, is part of the path.
    if (colon == std::string::npos || colon < std::filesystem::path(text).root_name().string().size()) return;
    if (std::error_code ignored; std::filesystem::exists(text, ignored)) return;
    path = text.substr(0, colon);
    name = text.substr(colon + 1);
}

ArrayFile::ArrayFile(const std::string& path, TableUse use) : path_(path), format_(formatOf(path)) {
    switch (format_) {
    case FileFormat::Hdf5: listHdf5(); break;
    case FileFormat::Tiff:
        tiff_ = std::make_shared<TiffFile>(path);
        shapes_[""] = tiff_->shape();
        break;
    case FileFormat::Mat: contents_ = readMat(path); break;
    case FileFormat::Npy:
        if (const auto stack = openNpyStack(path); stack && hasAxes(stack->shape, 3, 3)) {
            raw_ = std::make_shared<RawStack>(*stack);
            shapes_[""] = raw_->shape;
        } else {
            contents_.arrays[""] = parseNpy(readBytes(path));
        }
        break;
    case FileFormat::Mrc: openMrc(); break;
    case FileFormat::Zip: readArchive(use); break;
    case FileFormat::OfficeDocument:
        throw InputError(
            "an old Excel workbook (XLS), or one with a password, cannot be read; save it as plain XLSX or CSV");
    case FileFormat::Picture: contents_.arrays[""] = parsePicture(readBytes(path)); break;
    case FileFormat::MatrixMarket: contents_.sparse[""] = parseMatrixMarket(readText(path)); break;
    case FileFormat::Text: addTable("", parseTable(readText(path), use)); break;
    }
    for (const auto& [name, array] : contents_.arrays) shapes_[name] = array.shape;
    for (const auto& [name, matrix] : contents_.sparse) shapes_[name] = {matrix.rows, matrix.columns};
}

void ArrayFile::listHdf5() {
    for (auto& [name, entry] : Hdf5File(path_).entries()) {
        if (entry.kind == Hdf5Entry::Kind::Numbers) shapes_[name] = entry.shape;
        if (entry.kind == Hdf5Entry::Kind::Complex) contents_.unreadable[name] = Unreadable::complex(entry.shape);
        if (entry.kind == Hdf5Entry::Kind::BrokenLink)
            contents_.unreadable[name] = Unreadable::brokenLink(entry.target);
        targets_[name] = std::move(entry.target);
    }
}

void ArrayFile::openMrc() {
    if (const auto header = MrcHeader::ofFile(path_); header && hasAxes(header->stack.shape, 3, 3)) {
        mrc_ = std::make_shared<MrcHeader>(*header);
        raw_ = {mrc_, &mrc_->stack};
        shapes_[""] = raw_->shape;
        return;
    }
    const std::string bytes = readBytes(path_);
    mrc_ = std::make_shared<MrcHeader>(bytes, static_cast<double>(bytes.size()));
    contents_.arrays[""] = mrc_->array(bytes);
}

Scaling ArrayFile::scalingOf(const Hdf5File& file, const std::string& name) const {
    return {file, shapes_, aliasesOf(name)};
}

void ArrayFile::readArchive(TableUse use) {
    ZipArchive archive(path_);
    if (!isWorkbook(archive)) {
        contents_ = readNpz(archive);
        return;
    }
    for (const auto& [name, sheet] : sheetsOf(archive)) {
        try {
            if (!sheet.fault.empty()) throw InputError(sheet.fault);
            addTable(name, parseTable(sheet.text, use));
            if (!sheet.notice.empty()) tables_[name].notices.push_back(sheet.notice);
        } catch (const InputError& error) {
            if (error.fault().isPassing()) throw;
            // Its size is unknown, but it must not be passed over for another sheet.
            contents_.unreadable[name] = {
                fmt::format("a sheet of the workbook that cannot be read: {}", error.what()),
                std::vector<std::size_t>(use.isList() ? 1 : 2, 2)};
        }
    }
}

void ArrayFile::addTable(const std::string& name, Table table) {
    contents_.arrays[name] = std::exchange(table.numbers, {});
    tables_[name] = std::move(table);
}

bool ArrayFile::holds(const std::string& name) const {
    if (contents_.unreadable.contains(name)) contents_.unreadable.at(name).refuse(name);
    return shapes_.contains(name);
}

std::vector<std::string> ArrayFile::withoutAliases(std::vector<std::string> names) const {
    std::set<std::string> seen;
    std::erase_if(names, [&](const std::string& name) {
        return targets_.contains(name) && !seen.insert(targets_.at(name)).second;
    });
    return names;
}

std::vector<std::string> ArrayFile::aliasesOf(const std::string& name) const {
    std::vector<std::string> names{name};
    const auto own = targets_.find(name);
    for (const auto& [other, target] : targets_) {
        if (own != targets_.end() && other != name && target == own->second) names.push_back(other);
    }
    return names;
}

std::vector<std::string> ArrayFile::candidates(std::size_t leastAxes, std::size_t mostAxes) const {
    std::vector<std::string> names;
    for (const auto& [name, shape] : shapes_) {
        if (hasAxes(shape, leastAxes, mostAxes)) names.push_back(name);
    }
    return withoutAliases(std::move(names));
}

std::string ArrayFile::choose(const std::string& wanted, std::size_t leastAxes, std::size_t mostAxes) const {
    std::string bare = wanted.starts_with('/') ? wanted.substr(1) : wanted;
    if (!bare.empty() && holds(bare) && hasAxes(shapes_.at(bare), leastAxes, mostAxes)) return bare;
    const auto answers = [&](const std::string& name) {
        return bare.empty() || name.ends_with("." + bare) || name.ends_with("/" + bare);
    };
    std::vector<std::string> names;
    for (const auto& [name, shape] : shapes_) {
        if (answers(name) && hasAxes(shape, leastAxes, mostAxes)) names.push_back(name);
    }
    for (const auto& [name, unreadable] : contents_.unreadable) {
        if (!bare.empty() && bare.starts_with(name + "/")) unreadable.refuse(name);
        if (answers(name) && (unreadable.shape ? hasAxes(*unreadable.shape, leastAxes, mostAxes) : !bare.empty()))
            names.push_back(name);
    }
    names = withoutAliases(std::move(names));
    if (names.size() != 1 || !holds(names.front())) failToChoose(bare, names, mostAxes <= 1);
    return names.front();
}

void ArrayFile::failToChoose(const std::string& wanted, const std::vector<std::string>& alike, bool list) const {
    constexpr std::size_t mostListed = 20;
    std::vector<std::string> listed;
    const auto add = [&](const std::string& name, const std::string& what) {
        if (listed.size() < mostListed && (alike.empty() || std::ranges::count(alike, name) > 0))
            listed.push_back(name.empty() ? "an array of " + what : fmt::format("{} ({})", name, what));
    };
    for (const auto& [name, unreadable] : contents_.unreadable) add(name, unreadable.what);
    for (const auto& [name, shape] : shapes_) add(name, shapeText(shape));
    if (!alike.empty())
        throw InputError("several arrays could be meant; choose one by writing FILE:NAME, where NAME is one of " +
                         join(listed, ", "));
    throw InputError(fmt::format("there is no {}{}; the file holds {}", list ? "list of numbers" : "matrix",
                                 wanted.empty() ? "" : " called " + inQuotes(wanted),
                                 listed.empty() ? "no real numbers" : join(listed, ", ")));
}

Array ArrayFile::read(const std::string& name) const {
    if (format_ == FileFormat::Hdf5) {
        const Hdf5File file(path_);
        Array array = file.read(name);
        scalingOf(file, name).apply(array, 0);
        return array;
    }
    if (tiff_) return tiff_->read();
    if (raw_) return raw_->planes(0, 0, raw_->shape[0]);
    return contents_.sparse.contains(name) ? contents_.sparse.at(name).dense() : contents_.array(name);
}

Array ArrayFile::readSlice(const std::string& name, std::size_t index, std::size_t axis) const {
    const std::vector<std::size_t>& shape = shapes_.at(name);
    if (shape.size() != 3 || index >= shape.at(axis)) {
        throw InputError(
            fmt::format("the array is {}, so there is no slice {}; they count from 0 along the {} axis",
                        shapeText(shape), index, std::array{"first", "middle", "last"}.at(axis)),
            "slice");
    }
    if (contents_.arrays.contains(name)) return contents_.array(name).plane(axis, index);
    return planes_.plane(name, shape, axis, index, [&](std::size_t first, std::size_t count) {
        if (raw_) return raw_->planes(axis, first, count);
        if (tiff_) return tiff_->readPlanes(axis, first, count);
        const Hdf5File file(path_);
        Array planes = file.readPlanes(name, axis, first, count);
        scalingOf(file, name).apply(planes, axis == 0 ? first : 0);
        return planes;
    });
}

std::size_t ArrayFile::planesReadTogether(const std::string& name, std::size_t axis) const {
    const std::size_t all = shapes_.at(name).at(axis);
    if (tiff_) return axis == 0 ? 1 : all;
    if (raw_) return axis == (raw_->isFortran ? 0 : 2) ? all : 1;
    if (format_ != FileFormat::Hdf5) return 1;
    const std::vector<std::size_t> chunk = Hdf5File(path_).chunkOf(name);
    if (chunk.empty()) return axis == 2 ? all : 1;
    return std::min(chunk.at(axis), all);
}

Table ArrayFile::tableOf(const std::string& name) const {
    return tables_.contains(name) ? tables_.at(name) : Table();
}

std::vector<std::string> ArrayFile::notices(const std::string& name, bool named) const {
    std::vector<std::string> notices = tiff_ ? tiff_->notices() : tableOf(name).notices;
    if (mrc_) notices = mrc_->notices;
    if (format_ == FileFormat::Hdf5) {
        const Hdf5File file(path_);
        if (file.hasGaps(name))
            notices.push_back(
                fmt::format("Parts of {} were never written, and are read as its fill value.", inQuotes(name)));
        if (std::string scaled = scalingOf(file, name).notice(name); !scaled.empty())
            notices.push_back(std::move(scaled));
    }
    if (named || contents_.unreadable.empty()) return notices;
    const auto& [first, unreadable] = *contents_.unreadable.begin();
    const std::size_t more = contents_.unreadable.size() - 1;
    notices.push_back(fmt::format("{} is used. {} is skipped{}: it is {}.", inQuotes(name), inQuotes(first),
                                  more > 0 ? fmt::format(" (with {} more)", more) : "", unreadable.what));
    return notices;
}

NumberList::NumberList(const std::string& address, const std::string& option, TableUse::Kind kind) {
    const ArrayAddress place(address);
    path = place.path;
    const auto read = [&] {
        const ArrayFile file(path, {kind});
        const bool single = file.shapes().size() == 1 && file.contents().unreadable.empty();
        const std::string name = file.choose(place.name, single || !place.name.empty() ? 0 : 1, 1);
        values = file.read(name).values;
        const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
        if (bad != values.end())
            throw InputError(fmt::format("entry {} of the list is not finite", bad - values.begin() + 1));
        const Table table = file.tableOf(name);
        angleUnit = file.format() == FileFormat::Hdf5 ? angleUnitOf(Hdf5File(path), name) : table.angleUnit;
        firstMayBeHeading = table.firstMayBeHeading;
        notices = file.notices(name, !place.name.empty());
    };
    namingFile(path, read, option);
}

void NumberList::fitTo(std::size_t length) {
    if (!firstMayBeHeading || values.size() != length + 1) return;
    notices.push_back(fmt::format("The {} on its first line is taken for a heading, because {} numbers are needed.",
                                  values.front(), length));
    values.erase(values.begin());
    firstMayBeHeading = false;
}

std::string angleUnitOf(const Hdf5File& file, const std::string& name) {
    const std::optional<std::string> unit = file.attribute(name, "units");
    return std::string(table::unitNamedBy(lowerCase(unit ? *unit : file.attribute(name, "unit").value_or(""))));
}

}  // namespace ipmscope
