#include "core/io/png.h"

#include <fmt/format.h>
#include <png.h>

#include "core/base/error.h"
#include "core/base/files.h"

namespace loopscope {

constexpr png_uint_32 kLongestSidePx = 4096;

Image read_grey_png(const fs::path& file) {
    const std::string bytes = read_file(file);
    png_image png{.version = PNG_IMAGE_VERSION};
    const auto damaged = [&] {
        return InputError(
            file,
            fmt::format("is cut off, or is not a PNG image ({}). Copy it again.", png.message));
    };
    if (png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()) == 0) throw damaged();
    if (png.width > kLongestSidePx || png.height > kLongestSidePx) {
        png_image_free(&png);
        throw InputError(file,
                         fmt::format("is {} × {} pixels, and the limit is {} a side. Shrink it.",
                                     png.width, png.height, kLongestSidePx));
    }
    png.format = PNG_FORMAT_GRAY;
    png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;  // grey levels are data: scale them, with no gamma
    using Bytes = Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Bytes grey = Bytes::Zero(png.height, png.width);
    if (png_image_finish_read(&png, nullptr, grey.data(), 0, nullptr) == 0) throw damaged();
    return grey.cast<float>();
}

std::string to_png(const std::vector<Rgb>& pixels, int width) {
    static_assert(sizeof(Rgb) == 3);
    png_image png{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(width),
                  .height = static_cast<png_uint_32>(pixels.size() / width),
                  .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    std::string bytes(size, '\0');
    if (png_image_write_to_memory(&png, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0) {
        throw InputError(fmt::format("An image cannot be encoded ({}).", png.message));
    }
    bytes.resize(size);
    return bytes;
}

void write_png(const fs::path& file, const std::vector<Rgb>& pixels, int width) {
    write_atomically(file, to_png(pixels, width));
}

}  // namespace loopscope
