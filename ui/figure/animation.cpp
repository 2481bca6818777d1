#include "ui/figure/animation.h"

#include <gif_lib.h>

#include <array>
#include <memory>
#include <stdexcept>

namespace loopscope::ui {
namespace {

void require_gif(bool succeeded) {
    if (!succeeded) throw std::runtime_error("There is not enough memory to make the animation.");
}

void put_gif_frame(GifFileType* gif, const QImage& frame, int frame_ms) {
    const int width = frame.width();
    std::array<std::vector<GifByteType>, 3> planes;
    for (int y = 0; y < frame.height(); ++y) {
        for (int x = 0; x < width; ++x) {
            const QRgb colour = frame.pixel(x, y);
            planes[0].push_back(qRed(colour));
            planes[1].push_back(qGreen(colour));
            planes[2].push_back(qBlue(colour));
        }
    }
    std::array<GifColorType, 256> colours{};
    int used = colours.size();
    std::vector<GifByteType> indices(planes[0].size());
    require_gif(GifQuantizeBuffer(width, frame.height(), &used, planes[0].data(), planes[1].data(),
                                  planes[2].data(), indices.data(), colours.data()));
    const GraphicsControlBlock timing{DISPOSE_DO_NOT, false, frame_ms / 10, NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> block{};
    EGifGCBToExtension(&timing, block.data());
    const ColorMapObject palette{colours.size(), 8, false, colours.data()};
    require_gif(EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, block.size(), block.data()) &&
                EGifPutImageDesc(gif, 0, 0, width, frame.height(), false, &palette) &&
                EGifPutLine(gif, indices.data(), static_cast<int>(indices.size())));
}

}  // namespace

std::string gif_of(const std::vector<QImage>& frames, int frame_ms) {
    std::string bytes;
    const auto append = [](GifFileType* gif, const GifByteType* data, int size) {
        static_cast<std::string*>(gif->UserData)->append(data, data + size);
        return size;
    };
    const auto close = [](GifFileType* gif) { EGifCloseFile(gif, nullptr); };
    std::unique_ptr<GifFileType, decltype(close)> gif(EGifOpen(&bytes, append, nullptr));
    require_gif(gif != nullptr);
    EGifSetGifVersion(gif.get(), true);
    constexpr std::array<GifByteType, 3> kForEver = {1, 0, 0};
    require_gif(
        EGifPutScreenDesc(gif.get(), frames.at(0).width(), frames[0].height(), 8, 0, nullptr) &&
        EGifPutExtensionLeader(gif.get(), APPLICATION_EXT_FUNC_CODE) &&
        EGifPutExtensionBlock(gif.get(), 11, "NETSCAPE2.0") &&
        EGifPutExtensionBlock(gif.get(), kForEver.size(), kForEver.data()) &&
        EGifPutExtensionTrailer(gif.get()));
    for (const QImage& frame : frames) put_gif_frame(gif.get(), frame, frame_ms);
    gif.reset();  // This writes the file's end.
    return bytes;
}

}  // namespace loopscope::ui
