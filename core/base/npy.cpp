#include "core/base/npy.h"

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <cstring>
#include <map>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::string_view kMagic = "\x93NUMPY";

template <typename Stored>
double decode(const char* bytes) {
    Stored value;
    std::memcpy(static_cast<void*>(&value), bytes, sizeof value);
    return static_cast<double>(value);
}

const std::map<std::string_view, double (*)(const char*)> kDecoders = {
    {"f2", decode<Eigen::half>},   {"f4", decode<float>},         {"f8", decode<double>},
    {"i1", decode<std::int8_t>},   {"i2", decode<std::int16_t>},  {"i4", decode<std::int32_t>},
    {"i8", decode<std::int64_t>},  {"u1", decode<std::uint8_t>},  {"u2", decode<std::uint16_t>},
    {"u4", decode<std::uint32_t>}, {"u8", decode<std::uint64_t>}, {"b1", decode<std::uint8_t>}};

InputError damaged(const fs::path& file) {
    return {file, "its header is damaged. Save the array again with numpy.save."};
}

/// What follows a key of the header's Python dictionary, up to the first of `ends`.
std::string_view entry(std::string_view header, std::string_view key, std::string_view ends,
                       const fs::path& file) {
    const std::size_t colon = header.find(':', header.find(key));
    const std::size_t end = header.find_first_of(ends, colon);
    if (end == std::string_view::npos) throw damaged(file);
    return trim(header.substr(colon + 1, end - colon - 1));
}

std::vector<std::size_t> shape_in(std::string_view header, const fs::path& file) {
    const std::string_view tuple = entry(header, "'shape'", ")", file);
    if (!tuple.starts_with('(')) throw damaged(file);
    std::vector<std::size_t> shape;
    for (const std::string_view piece : split(tuple.substr(1), ',')) {
        if (trim(piece).empty()) continue;
        const double side = parse_number(trim(piece)).value_or(-1);
        if (!(side >= 0 && side < 1e15)) throw damaged(file);
        shape.push_back(static_cast<std::size_t>(side));
    }
    return shape;
}

std::string type_name(std::string_view code) {
    const std::map<char, std::string> kinds = {
        {'O', "Python objects"}, {'c', "complex numbers"}, {'U', "text"}, {'S', "text"}};
    const auto kind = kinds.find(code.size() > 2 ? code[2] : ' ');
    return code.starts_with('[') ? "records"
           : kind != kinds.end() ? kind->second
                                 : "the type " + excerpt(code);
}

/// Where the element at a place in row order lies in column order.
std::size_t column_order_place(std::size_t place, const std::vector<std::size_t>& shape) {
    std::size_t stored = 0;
    for (auto side = shape.rbegin(); side != shape.rend(); ++side) {
        stored = stored * *side + place % *side;
        place /= *side;
    }
    return stored;
}

/// The header, as a view into the bytes.
std::string_view header_of(std::string_view bytes, const fs::path& file) {
    if (!bytes.starts_with(kMagic) || bytes.size() < 12) {
        throw InputError(
            file, bytes.starts_with("PK")
                      ? "is a .npz archive. Save the one array with numpy.save."
                      : "is not a NumPy array. Save it with numpy.save, or name a text file .csv.");
    }
    const std::size_t header_at = bytes[6] == 1 ? 10 : 12;
    std::uint32_t header_size = 0;
    std::memcpy(&header_size, &bytes[8], header_at - 8);
    if (header_at + header_size > bytes.size()) throw damaged(file);
    return bytes.substr(header_at, header_size);
}

}  // namespace

std::string shape_text(const std::vector<std::size_t>& shape) {
    return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

template <typename Number>
ArrayOf<Number> read_npy(const fs::path& file, const std::string& expected,
                         const std::vector<double>& origin) {
    std::string bytes = read_file(file);
    const std::string_view header = header_of(bytes, file);

    ArrayOf<Number> array{shape_in(header, file)};
    const std::string_view code = entry(header, "'descr'", ",}", file);  // such as '<f4'
    const auto decoder = kDecoders.find(code.size() == 5 ? code.substr(2, 2) : "");
    if (decoder == kDecoders.end()) {
        throw InputError(file, fmt::format("expected numbers of shape {}, but found {} of shape "
                                           "{}. Save it as numpy.asarray(values, dtype='float32').",
                                           expected, type_name(code), shape_text(array.shape)));
    }
    const std::size_t width = code[3] - '0';
    const std::size_t data_at = header.end() - std::string_view(bytes).begin();
    auto needed = static_cast<double>(width);
    for (const std::size_t side : array.shape) needed *= static_cast<double>(side);
    if (needed != static_cast<double>(bytes.size() - data_at)) {
        throw InputError(file,
                         fmt::format("its shape {} needs {:.0f} bytes of data, but it has {}. It "
                                     "is cut off, or holds several arrays. Save it again.",
                                     shape_text(array.shape), needed, bytes.size() - data_at));
    }
    const bool by_columns = entry(header, "'fortran_order'", ",}", file) == "True";
    array.values.resize((bytes.size() - data_at) / width);
    for (std::size_t i = 0; i < array.values.size(); ++i) {
        char* element =
            &bytes[data_at + width * (by_columns ? column_order_place(i, array.shape) : i)];
        if (code[1] == '>') std::reverse(element, element + width);
        const std::size_t column =
            origin.empty() || array.shape.empty() ? origin.size() : i % array.shape.back();
        array.values[i] = static_cast<Number>(decoder->second(element) -
                                              (column < origin.size() ? origin[column] : 0));
    }
    return array;
}

template ArrayOf<float> read_npy(const fs::path&, const std::string&, const std::vector<double>&);
template ArrayOf<double> read_npy(const fs::path&, const std::string&, const std::vector<double>&);

std::vector<std::size_t> read_npy_shape(const fs::path& file) {
    constexpr std::size_t kLongestHeader = 4096;
    return shape_in(header_of(ByteFile(file).read(0, kLongestHeader), file), file);
}

}  // namespace loopscope
