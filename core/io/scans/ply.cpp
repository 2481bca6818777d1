#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "core/base/byte_reader.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/scans/cloud_pieces.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

constexpr std::size_t kMostPlyHeaderLines = 5000;

/// A property of varying length: its count, and then that many items.
struct ListProperty {
    std::size_t bytes_before = 0;  // These two count the element's plain properties.
    std::size_t values_before = 0;
    std::size_t count_bytes = 0;
    std::size_t item_bytes = 0;
};

struct Element {
    std::string name;
    std::size_t count = 0;
    PointLayout layout;  // of its plain properties
    std::vector<ListProperty> lists;
};

struct Header {
    std::string encoding;
    std::vector<Element> elements;
    std::size_t lines = 0;
    std::string_view data;
};

const std::map<std::string, std::pair<char, std::size_t>> kTypes = {
    {"char", {'i', 1}},  {"int8", {'i', 1}},    {"uchar", {'u', 1}},  {"uint8", {'u', 1}},
    {"short", {'i', 2}}, {"int16", {'i', 2}},   {"ushort", {'u', 2}}, {"uint16", {'u', 2}},
    {"int", {'i', 4}},   {"int32", {'i', 4}},   {"uint", {'u', 4}},   {"uint32", {'u', 4}},
    {"float", {'f', 4}}, {"float32", {'f', 4}}, {"double", {'f', 8}}, {"float64", {'f', 8}}};

/// False if the line is damaged.
bool take_line(const std::vector<std::string_view>& words, Header& header) {
    if (words[0] == "format" && words.size() > 1) header.encoding = words[1];
    if (words[0] == "element") {
        const double count = words.size() == 3 ? parse_number(words[2]).value_or(-1) : -1;
        if (!(count >= 0 && count < 1e12)) return false;
        header.elements.push_back({std::string(words[1]), static_cast<std::size_t>(count)});
    }
    if (words[0] != "property") return true;
    if (header.elements.empty() || words.size() < 3) return false;
    Element& element = header.elements.back();
    if (words[1] == "list") {
        if (words.size() < 5) return false;
        const auto count = kTypes.find(std::string(words[2]));
        const auto item = kTypes.find(std::string(words[3]));
        if (count == kTypes.end() || item == kTypes.end() || count->second.first == 'f')
            return false;
        element.lists.push_back({element.layout.bytes, element.layout.values, count->second.second,
                                 item->second.second});
        return true;
    }
    const auto type = kTypes.find(std::string(words[1]));
    if (type == kTypes.end()) return false;
    element.layout.add(std::string(words[2]), type->second.first, type->second.second);
    return true;
}

Header parse_header(std::string_view content, const fs::path& file) {
    Header header;
    for (const auto& [line, text] : Lines(content, file)) {
        const std::string lower = lower_case(text);
        const auto words = split_words(lower);
        if (line > kMostPlyHeaderLines || (line == 1 && !trim(lower).ends_with("ply"))) break;
        if (words.empty()) continue;
        if (words[0] == "end_header") {
            header.lines = line;
            header.data = content.substr(
                std::min<std::size_t>(text.end() - content.begin() + 1, content.size()));
            return header;
        }
        if (!take_line(words, header))
            throw InputError(
                file, line,
                excerpt(text) + " does not belong in a PLY header. Export the scan again.");
    }
    throw InputError(file,
                     "has no header from ply to end_header. The file is cut off, or is not a PLY "
                     "file. Export it again.");
}

/// Reads past the binary records of an element, and gives their plain properties.
std::string take_records(const Element& element, bool big_endian, ByteReader& reader) {
    std::string plain;
    if (element.layout.bytes == 0 && element.lists.empty()) return plain;
    for (std::size_t record = 0; record < element.count; ++record) {
        std::size_t taken = 0;
        for (const ListProperty& list : element.lists) {
            plain += reader.take(list.bytes_before - std::exchange(taken, list.bytes_before));
            const std::uint64_t items = list.count_bytes == 1 ? reader.number<std::uint8_t>()
                                        : list.count_bytes == 2
                                            ? reader.number<std::uint16_t>(big_endian)
                                            : reader.number<std::uint32_t>(big_endian);
            reader.take(items * list.item_bytes);
        }
        plain += reader.take(element.layout.bytes - taken);
    }
    return plain;
}

std::string without_lists(std::string_view line, const Element& element) {
    std::vector<std::string_view> words = split_words(line);
    for (const ListProperty& list : element.lists) {
        if (list.values_before >= words.size()) return "?\n";  // parse_points reports the line.
        const auto count = words.begin() + static_cast<std::ptrdiff_t>(list.values_before);
        const double items = parse_number(*count).value_or(-1);
        if (!(items >= 0 && items < static_cast<double>(words.end() - count))) return "?\n";
        words.erase(count, count + 1 + static_cast<std::ptrdiff_t>(items));
    }
    return fmt::format("{}\n", fmt::join(words, " "));
}

Cloud parse_vertices(const Header& header, std::size_t records_before, const Element& vertices,
                     const ScanFile& file) {
    if (records_before == 0 && vertices.lists.empty())
        return parse_points(header.data, header.lines, vertices.count, true, vertices.layout, file);
    // Other lines stay as blank ones, so that an error names the right line.
    std::string plain;
    std::size_t record = 0;
    for (const auto& [line, text] : Lines(header.data, file.path, header.lines)) {
        if (record == records_before + vertices.count) break;
        const bool is_vertex = !trim(text).empty() && record++ >= records_before;
        plain += is_vertex ? without_lists(text, vertices) : "\n";
    }
    return parse_points(plain, header.lines, vertices.count, true, vertices.layout, file);
}

}  // namespace

std::optional<CloudRecords> records_of_ply(const ByteFile& file) {
    const std::string start = file.read(0, kLongestCloudHeader);
    const Header header = parse_header(start, file.path());
    if (header.elements.empty()) return std::nullopt;
    const Element& first = header.elements.front();
    if (first.name != "vertex" || first.count == 0 || !first.lists.empty()) return std::nullopt;
    CloudRecords records{first.layout, first.count, start.size() - header.data.size()};
    records.layout.big_endian = header.encoding == "binary_big_endian";
    if (records.layout.big_endian || header.encoding == "binary_little_endian") return records;
    const bool has_only_vertices = std::ranges::all_of(
        std::span(header.elements).subspan(1), [](const Element& one) { return one.count == 0; });
    if (header.encoding != "ascii" || !has_only_vertices) return std::nullopt;
    records.lines_before = header.lines;
    return records;
}

Cloud read_ply(const ScanFile& file) {
    const std::string content = read_file(file.path);
    Header header = parse_header(content, file.path);
    const auto vertices = std::ranges::find(header.elements, "vertex", &Element::name);
    if (vertices == header.elements.end() || vertices->count == 0)
        throw InputError(file.path, "has no vertices. Export the scan as a point cloud.");
    check_point_count(vertices->count, file.path);
    const std::span<const Element> earlier(header.elements.begin(), vertices);
    if (header.encoding == "ascii") {
        std::size_t records_before = 0;
        for (const Element& element : earlier) records_before += element.count;
        return parse_vertices(header, records_before, *vertices, file);
    }
    PointLayout& layout = vertices->layout;
    layout.big_endian = header.encoding == "binary_big_endian";
    if (!layout.big_endian && header.encoding != "binary_little_endian")
        throw InputError(
            file.path,
            fmt::format(
                "its format is {}. It must be ascii, binary_little_endian or binary_big_endian.",
                excerpt(header.encoding)));
    ByteReader reader(header.data, file.path);
    for (const Element& element : earlier) take_records(element, layout.big_endian, reader);
    if (vertices->lists.empty())
        return decode_points(reader.take(reader.left()), vertices->count, layout, file);
    return decode_points(take_records(*vertices, layout.big_endian, reader), vertices->count,
                         layout, file);
}

}  // namespace loopscope
