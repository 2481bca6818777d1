#include <fmt/format.h>
#include <lzf.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/scans/cloud_pieces.h"
#include "core/io/scans/pcd_fields.h"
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

/// A file's header and its data, which is decompressed if need be.
struct PcdContent {
    PcdHeader header;
    std::string bytes;

    std::string_view data() const { return std::string_view(bytes).substr(header.bytes); }
    bool is_text() const { return header.encoding == "ascii"; }
};

PcdContent read_pcd_content(const fs::path& file) {
    PcdContent content{.bytes = read_file(file)};
    PcdHeader& header = content.header = parse_pcd_header(content.bytes, file);
    if (header.points == 0)
        throw InputError(file,
                         "its header declares no points. Export the scan again, or remove it.");
    if (header.encoding == "binary_compressed") {
        header.layout.by_field = true;
        content.bytes = decompress(content.data(), header, file);
        header.bytes = 0;
    } else if (header.encoding != "binary" && !content.is_text()) {
        throw InputError(file, header.lines,
                         fmt::format("DATA is {}. It must be ascii, binary or binary_compressed.",
                                     excerpt(header.encoding)));
    }
    return content;
}

Cloud points_of(const PcdContent& content, const ScanFile& file) {
    const PcdHeader& header = content.header;
    return content.is_text() ? parse_points(content.data(), header.lines, header.points, false,
                                            header.layout, file)
                             : decode_points(content.data(), header.points, header.layout, file);
}

}  // namespace

Cloud read_pcd(const ScanFile& file) {
    return points_of(read_pcd_content(file.path), file);
}

std::optional<CloudRecords> records_of_pcd(const ByteFile& file) {
    const PcdHeader header =
        parse_pcd_header(file.read(0, kLongestCloudHeader), file.path(), kMostCloudPoints);
    const bool is_text = header.encoding == "ascii";
    if (header.points == 0 || (!is_text && header.encoding != "binary")) return std::nullopt;
    return CloudRecords{header.layout, header.points, header.bytes,
                        is_text ? std::optional(header.lines) : std::nullopt};
}

PointLayout read_pcd_layout(const fs::path& file) {
    constexpr std::size_t kLongestHeader = 8192;
    return parse_pcd_header(ByteFile(file).read(0, kLongestHeader), file).layout;
}

std::map<std::string, std::vector<double>> read_pcd_fields(const fs::path& file,
                                                           const std::vector<std::string>& names) {
    const PcdContent content = read_pcd_content(file);
    const PointLayout& layout = content.header.layout;
    const std::size_t count = points_of(content, {file}).size();  // This checks the whole file.
    std::map<std::string, std::vector<double>> fields;
    for (const PointField& field : layout.fields) {
        if (std::ranges::count(names, field.name) == 0 || fields.contains(field.name)) continue;
        std::vector<double>& values = fields[field.name];
        if (!content.is_text()) {
            values = decode_field(content.data(), count, layout, field);
            continue;
        }
        for (const auto& [line, text] : Lines(content.data(), file)) {
            if (const auto words = split_words(text); !words.empty())
                values.push_back(parse_typed_number(words[field.column]).value_or(NAN));
        }
    }
    return fields;
}

}  // namespace loopscope
