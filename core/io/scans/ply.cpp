#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

constexpr std::size_t kMostPlyHeaderLines = 5000;

struct Element {
    std::string name;
    std::size_t count = 0;
    PointLayout layout;
    bool has_list = false;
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
    if (words[1] == "list") return element.has_list = true;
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

}  // namespace

Cloud read_ply(const ScanFile& file) {
    const std::string content = read_file(file.path);
    Header header = parse_header(content, file.path);
    const auto vertices = std::ranges::find_if(
        header.elements, [](const Element& element) { return element.count > 0; });
    if (vertices == header.elements.end() || vertices->name != "vertex" || vertices->has_list)
        throw InputError(
            file.path,
            "does not begin with vertices of plain numbers. Export the scan as a point cloud.");
    PointLayout& layout = vertices->layout;
    if (header.encoding == "ascii")
        return parse_points(header.data, header.lines, vertices->count, true, layout, file);
    layout.big_endian = header.encoding == "binary_big_endian";
    if (layout.big_endian || header.encoding == "binary_little_endian")
        return decode_points(header.data, vertices->count, layout, file);
    throw InputError(
        file.path,
        fmt::format(
            "its format is {}. It must be ascii, binary_little_endian or binary_big_endian.",
            excerpt(header.encoding)));
}

}  // namespace loopscope
