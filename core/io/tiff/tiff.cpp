#include "core/io/tiff/tiff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/file.hpp"
#include "core/io/tiff/description.hpp"
#include "core/io/tiff/page.hpp"

namespace ipmscope {

using tiff::tagOf;

class TiffFile::Stack {
public:
    /// Mapping the file would count all of it as our memory, and turn a file that shrinks into a crash.
    Stack(const std::string& path, Channels channels) : path_(path), file_(tiff::open(path, "rm")) {
        if (!file_) throw InputError("this is not a TIFF file, or it is cut short or damaged");
        size_ = TIFFGetSizeProc(file())(TIFFClientdata(file()));
        listDirectories();
        leaveOutThumbnails();
        goTo(directories_.front());
        describe(channels);
    }

    std::size_t pages() const { return pages_; }
    std::size_t height() const { return directories_.front().size.first; }
    std::size_t width() const { return directories_.front().size.second; }
    const std::vector<std::string>& notices() const { return notices_; }
    const tiff::Description& description() const { return description_; }

    std::vector<double> readRows(std::size_t first, std::size_t rows, std::size_t firstPage,
                                 std::size_t pageCount) {
        std::vector<double> values = Array::zeros({pageCount, rows, width()}).values;
        goTo(directories_[std::min(firstPage, directories_.size() - 1)]);
        tiff::Page page(file(), description_.byImageJ);
        for (std::size_t k = firstPage; k < firstPage + pageCount; ++k) {
            const std::span out = std::span(values).subspan((k - firstPage) * rows * width(), rows * width());
            if (pages_ > directories_.size()) {
                readUnlistedRows(page.type, k * height() + first, out);
                continue;
            }
            goTo(directories_[k]);
            page = {file(), description_.byImageJ};
            page.readRows(file(), first, out);
        }
        for (double& value : values) value = description_.offset + description_.slope * value;
        return values;
    }

private:
    struct Directory {
        tdir_t index;
        std::pair<std::size_t, std::size_t> size;
        bool reduced;
    };

    TIFF* file() const { return file_.get(); }

    [[noreturn]] static void refuseCut(std::size_t wholePages) {
        throwIfSystemFailed();
        throw InputError(
            fmt::format("the TIFF file is cut short or damaged: it breaks off at page {}", wholePages + 1));
    }

    /// TIFFSetDirectory starts from the first page each time, so it serves only to go back.
    void goTo(const Directory& directory) {
        if (directory.index < at_) {
            at_ = 0;
            if (TIFFSetDirectory(file(), 0) == 0) refuseCut(0);
        }
        for (; at_ < directory.index; ++at_) {
            if (TIFFReadDirectory(file()) == 0) refuseCut(at_);
        }
    }

    void listDirectories() {
        for (;; ++at_) {
            const std::uint32_t blocks =
                TIFFIsTiled(file()) != 0 ? TIFFNumberOfTiles(file()) : TIFFNumberOfStrips(file());
            if (blocks > 0 &&
                TIFFGetStrileOffset(file(), blocks - 1) + TIFFGetStrileByteCount(file(), blocks - 1) > size_)
                refuseCut(at_);
            directories_.push_back({at_,
                                    {tagOf<std::uint32_t>(file(), TIFFTAG_IMAGELENGTH),
                                     tagOf<std::uint32_t>(file(), TIFFTAG_IMAGEWIDTH)},
                                    (tagOf<std::uint32_t>(file(), TIFFTAG_SUBFILETYPE) &
                                     (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0});
            if (TIFFLastDirectory(file()) != 0) break;
            if (TIFFReadDirectory(file()) == 0) refuseCut(at_ + 1);
        }
        requireWholeLastDirectory();
    }

    /// libtiff takes a directory that breaks off in its pointer to the next for the last one.
    void requireWholeLastDirectory() const {
        const bool big = TIFFIsBigTIFF(file()) != 0;
        const NumberType countType{NumberType::Kind::Unsigned, big ? 8U : 2U, TIFFIsBigEndian(file()) != 0};
        const std::size_t start = TIFFCurrentDirOffset(file());
        double entries = 0;
        decodeNumbers(readPart(path_, start, countType.bytes), countType, {&entries, 1});
        if (start + countType.bytes + static_cast<std::size_t>(entries) * (big ? 20 : 12) + (big ? 8 : 4) > size_)
            refuseCut(at_);
    }

    void leaveOutThumbnails() {
        const std::size_t all = directories_.size();
        if (!std::ranges::all_of(directories_, &Directory::reduced))
            std::erase_if(directories_, std::mem_fn(&Directory::reduced));
        // Not every writer marks its thumbnail; it comes first or last, and is narrower and much smaller.
        const auto area = [](const Directory& page) { return page.size.first * page.size.second; };
        const Directory full = std::ranges::max(directories_, {}, area);
        const auto isSmall = [&](const Directory& page) {
            return area(page) <= area(full) / 2 && page.size.second < full.size.second;
        };
        if (isSmall(directories_.back())) {
            directories_.pop_back();
        } else if (isSmall(directories_.front())) {
            directories_.erase(directories_.begin());
        }
        for (const Directory& page : directories_) {
            if (page.size == directories_.front().size) continue;
            throw InputError(
                fmt::format("the TIFF file's pages differ in size: page {} is {} × {}, and page {} is {} × {}",
                            directories_.front().index + 1, height(), width(), page.index + 1, page.size.first,
                            page.size.second));
        }
        pages_ = directories_.size();
        if (pages_ < all)
            notices_.push_back(fmt::format("Thumbnails are left out ({} of the {} pages).", all - pages_, all));
    }

    void describe(Channels channels) {
        const char* text = nullptr;
        TIFFGetField(file(), TIFFTAG_IMAGEDESCRIPTION, &text);
        description_ =
            tiff::parseDescription(text != nullptr ? text : "", static_cast<double>(height() * width()),
                                   static_cast<double>(tagOf<std::uint16_t>(file(), TIFFTAG_SAMPLESPERPIXEL)),
                                   channels == Channels::Apart);
        if (float resolution = 0;
            description_.byImageJ && TIFFGetField(file(), TIFFTAG_XRESOLUTION, &resolution) != 0 && resolution > 0)
            description_.pixelSize = 1 / static_cast<double>(resolution);
        const tiff::Page page(file(), description_.byImageJ);
        if (description_.pages > static_cast<double>(pages_)) takeUnlistedPages(page);

        // ImageJ shifts signed numbers to store them; a program that has undone that may keep the description.
        if (page.type.kind != NumberType::Kind::Unsigned) {
            description_.offset = 0;
            description_.slope = 1;
        }
        if (description_.offset != 0 || description_.slope != 1) {
            notices_.push_back(
                fmt::format("ImageJ's calibration is applied: a value is {:g} + {:g} × the stored one.",
                            description_.offset, description_.slope));
        }
        if (page.colours > 1) notices_.emplace_back("Its red, green and blue channels are averaged.");
        std::uint16_t photometric = PHOTOMETRIC_MINISBLACK;
        TIFFGetField(file(), TIFFTAG_PHOTOMETRIC, &photometric);
        if (photometric == PHOTOMETRIC_MINISWHITE)
            notices_.emplace_back(
                "The file tells image viewers to show 0 as white; this is ignored, and the values are used as they "
                "are stored.");
        if (tagOf<std::uint16_t>(file(), TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT)
            notices_.emplace_back(
                "The file tells image viewers to rotate or mirror it; this is ignored, and the rows are used as "
                "they are stored.");
    }

    /// ImageJ and tifffile may list only the first page, and put the pixels of the others right after its own.
    void takeUnlistedPages(const tiff::Page& page) {
        const bool plain = pages_ == 1 && page.samples == 1 && TIFFIsTiled(file()) == 0 &&
                           tagOf<std::uint16_t>(file(), TIFFTAG_COMPRESSION) == COMPRESSION_NONE;
        const double pageBytes = static_cast<double>(height() * width()) * static_cast<double>(page.type.bytes);
        const double room = static_cast<double>(size_) - static_cast<double>(TIFFGetStrileOffset(file(), 0));
        const double held = plain && pageBytes > 0 ? std::floor(room / pageBytes) : static_cast<double>(pages_);
        if (held < description_.pages) {
            throw InputError(
                fmt::format("the TIFF file is cut short: it holds {} of the {} pages that its description names",
                            held, description_.pages));
        }
        pages_ = static_cast<std::size_t>(description_.pages);
    }

    void readUnlistedRows(NumberType type, std::size_t row, std::span<double> out) const {
        type.bigEndian = TIFFIsBigEndian(file()) != 0;
        decodeNumbers(
            readPart(path_, TIFFGetStrileOffset(file(), 0) + row * width() * type.bytes, out.size() * type.bytes),
            type, out);
    }

    std::string path_;
    tiff::Handle file_;
    std::size_t size_ = 0;
    tdir_t at_ = 0;
    std::vector<Directory> directories_;
    std::size_t pages_ = 0;
    tiff::Description description_;
    std::vector<std::string> notices_;
};

TiffFile::TiffFile(const std::string& path, Channels channels) : stack_(std::make_unique<Stack>(path, channels)) {}

TiffFile::~TiffFile() = default;

std::vector<std::size_t> TiffFile::shape() const {
    if (stack_->pages() == 1) return {stack_->height(), stack_->width()};
    return {stack_->pages(), stack_->height(), stack_->width()};
}

const std::vector<std::string>& TiffFile::notices() const {
    return stack_->notices();
}

std::size_t TiffFile::channels() const {
    return static_cast<std::size_t>(
        std::clamp(stack_->description().channels, 1.0, static_cast<double>(stack_->pages())));
}

PixelScale TiffFile::scale() const {
    const tiff::Description& description = stack_->description();
    return {description.pixelSize, description.unit, description.spacing,
            PixelScale::sliceNumber(-description.zOrigin)};
}

bool TiffFile::isOwnVolume() const {
    return stack_->description().isOwnVolume;
}

Array TiffFile::read() const {
    return {shape(), stack_->readRows(0, stack_->height(), 0, stack_->pages())};
}

Array TiffFile::readPlanes(std::size_t axis, std::size_t first, std::size_t count) const {
    const std::size_t pages = stack_->pages();
    const std::size_t height = stack_->height();
    const std::size_t width = stack_->width();
    if (axis == 0) return {{count, height, width}, stack_->readRows(0, height, first, count)};
    if (axis == 1) return {{pages, count, width}, stack_->readRows(first, count, 0, stack_->pages())};
    Array planes = Array::zeros({pages, height, count});
    for (std::size_t page = 0; page < pages; ++page) {
        const std::vector<double> whole = stack_->readRows(0, height, page, 1);
        for (std::size_t row = 0; row < height; ++row)
            std::copy_n(&whole[row * width + first], count, &planes.values[(page * height + row) * count]);
    }
    return planes;
}

}  // namespace ipmscope
