#include <fmt/format.h>
#include <lzf.h>
#include <array>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/scans/pcd_header.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

/// LZF's longest match: 3 bytes stand for 264.
constexpr std::size_t kMostLzfExpansion = 88;

std::string decompress(std::string_view data, const PcdHeader& header, const fs::path& file) {
    std::array<std::uint32_t, 2> sizes{};
    if (data.size() >= sizeof sizes) std::memcpy(sizes.data(), data.data(), sizeof sizes);
    const auto [packed, unpacked] = sizes;
    if (data.size() < sizeof sizes + packed)
        throw InputError(
            file, fmt::format("is cut off within the compressed data of its {}. Copy it again.",
                              counted(header.points, "point")));

    if (unpacked == header.points * header.layout.bytes &&
        unpacked <= std::min(packed * kMostLzfExpansion, kLargestBlock) && packed > 0) {
        std::string bytes(unpacked, '\0');
        if (lzf_decompress(&data[sizeof sizes], packed, bytes.data(), unpacked) == unpacked)
            return bytes;
    }
    throw InputError(file, fmt::format("its compressed data does not hold the {} that its header "
                                       "promises. The file is damaged; export it again.",
                                       counted(header.points, "point")));
}

}  // namespace

Cloud read_pcd(const ScanFile& file) {
    const std::string content = read_file(file.path);
    PcdHeader header = parse_pcd_header(content, file.path);
    const std::string_view data = std::string_view(content).substr(header.bytes);
    if (header.points == 0)
        throw InputError(file.path,
                         "its header declares no points. Export the scan again, or remove it.");
    if (header.encoding == "ascii")
        return parse_points(data, header.lines, header.points, false, header.layout, file);
    if (header.encoding == "binary") return decode_points(data, header.points, header.layout, file);
    if (header.encoding == "binary_compressed") {
        header.layout.by_field = true;
        return decode_points(decompress(data, header, file.path), header.points, header.layout,
                             file);
    }
    throw InputError(file.path, header.lines,
                     fmt::format("DATA is {}. It must be ascii, binary or binary_compressed.",
                                 excerpt(header.encoding)));
}

}  // namespace loopscope
