#include "core/io/bags/compression.h"

#include <bzlib.h>
#include <fmt/format.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>
#include <algorithm>
#include <memory>
#include <span>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

struct Step {
    std::size_t read = 0;
    std::size_t written = 0;
    bool has_ended = false;
    bool has_failed = false;
};

/// `step` decompresses some of its input into the span.
template <typename Decompress>
Unpacked unpack(std::string_view packed, std::size_t most, const Decompress& step) {
    constexpr std::size_t kLeastRoom = std::size_t{1} << 16;
    Unpacked result;
    std::size_t size = 0;
    for (bool goes_on = true; goes_on && size <= most;) {
        if (size == result.bytes.size())
            result.bytes.resize(
                std::min(most + 1, std::max({2 * size, 2 * packed.size(), kLeastRoom})));
        const Step done = step(packed, std::span(result.bytes).subspan(size));
        packed.remove_prefix(done.read);
        size += done.written;
        result.is_whole = done.has_ended && size <= most;
        goes_on =
            !done.has_failed && done.read + done.written > 0 && !(done.has_ended && packed.empty());
    }
    result.bytes.resize(size);
    return result;
}

Unpacked unpack_bz2(std::string_view packed, std::size_t most) {
    bz_stream stream{};
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
    const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream,
                                                                            BZ2_bzDecompressEnd);
    return unpack(packed, most, [&](std::string_view in, std::span<char> out) {
        stream.next_in = const_cast<char*>(in.data());
        stream.avail_in = static_cast<unsigned>(in.size());
        stream.next_out = out.data();
        stream.avail_out = static_cast<unsigned>(out.size());
        const int state = BZ2_bzDecompress(&stream);
        const Step step{in.size() - stream.avail_in, out.size() - stream.avail_out,
                        state == BZ_STREAM_END, state < 0};
        // Parallel compressors write one stream after another.
        if (step.has_ended && step.read < in.size()) {
            BZ2_bzDecompressEnd(&stream);
            if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
        }
        return step;
    });
}

Unpacked unpack_gzip(std::string_view packed, std::size_t most) {
    constexpr int kGzipWindowBits = MAX_WBITS + 16;
    z_stream stream{};
    if (inflateInit2(&stream, kGzipWindowBits) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
    return unpack(packed, most, [&](std::string_view in, std::span<char> out) {
        stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(in.data()));
        stream.avail_in = static_cast<unsigned>(in.size());
        stream.next_out = reinterpret_cast<Bytef*>(out.data());
        stream.avail_out = static_cast<unsigned>(out.size());
        const int state = inflate(&stream, Z_NO_FLUSH);
        if (state == Z_STREAM_END) inflateReset(&stream);
        return Step{in.size() - stream.avail_in, out.size() - stream.avail_out,
                    state == Z_STREAM_END, state < 0};
    });
}

Unpacked unpack_lz4(std::string_view packed, std::size_t most) {
    LZ4F_dctx* context = nullptr;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0)
        throw std::bad_alloc();
    const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> closer(
        context, LZ4F_freeDecompressionContext);
    return unpack(packed, most, [&](std::string_view in, std::span<char> out) {
        Step step{in.size(), out.size()};
        const std::size_t state =
            LZ4F_decompress(context, out.data(), &step.written, in.data(), &step.read, nullptr);
        step.has_ended = state == 0;
        return LZ4F_isError(state) != 0 ? Step{.has_failed = true} : step;
    });
}

Unpacked unpack_zstd(std::string_view packed, std::size_t most) {
    const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                       ZSTD_freeDCtx);
    if (!context) throw std::bad_alloc();
    return unpack(packed, most, [&](std::string_view in, std::span<char> out) {
        ZSTD_inBuffer input{in.data(), in.size(), 0};
        ZSTD_outBuffer output{out.data(), out.size(), 0};
        const std::size_t state = ZSTD_decompressStream(context.get(), &output, &input);
        return Step{input.pos, output.pos, state == 0, ZSTD_isError(state) != 0};
    });
}

}  // namespace

Compression compression_named(std::string_view name, const std::filesystem::path& file) {
    if (name.empty() || name == "none") return Compression::none;
    if (name == "bz2") return Compression::bz2;
    if (name == "lz4") return Compression::lz4;
    if (name == "zstd") return Compression::zstd;
    throw UnknownCompression(file, fmt::format("a chunk is compressed as {}. Record or convert the "
                                               "bag with bz2, lz4, zstd or no compression.",
                                               excerpt(name)));
}

Compression compression_of(std::string_view bytes) {
    if (bytes.starts_with("\x28\xB5\x2F\xFD")) return Compression::zstd;
    if (bytes.starts_with("\x04\x22\x4D\x18")) return Compression::lz4;
    if (bytes.starts_with("\x1F\x8B")) return Compression::gzip;
    return bytes.starts_with("BZh") ? Compression::bz2 : Compression::none;
}

Unpacked decompress(std::string_view packed, Compression compression, std::size_t most) {
    if (compression == Compression::none) return {std::string(packed), true};
    return (compression == Compression::bz2    ? unpack_bz2
            : compression == Compression::lz4  ? unpack_lz4
            : compression == Compression::gzip ? unpack_gzip
                                               : unpack_zstd)(packed, most);
}

}  // namespace loopscope
