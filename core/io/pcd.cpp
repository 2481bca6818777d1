#include "core/io/pcd.h"

#include <fmt/format.h>
#include <lzf.h>

#include <algorithm>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/pcd_header.h"

namespace loopscope {
namespace {

/// LZF's longest match: 3 bytes stand for 264.
constexpr std::size_t kMostLzfExpansion = 88;

struct Channel {
    float Point::*member;
    const PcdField* field;
};

std::vector<Channel> find_channels(const PcdHeader& header, const fs::path& file) {
    std::vector<Channel> channels;
    const auto add = [&](float Point::*member, std::string_view name) {
        const auto field = std::ranges::find(header.fields, name, &PcdField::name);
        if (field != header.fields.end()) channels.push_back({member, &*field});
        return field != header.fields.end();
    };
    if (!add(&Point::x, "x") || !add(&Point::y, "y") || !add(&Point::z, "z")) {
        throw InputError(file, "its FIELDS line lacks x, y or z. Export the scan with all three.");
    }
    for (const char* name : {"intensity", "reflectivity", "i"}) {
        if (add(&Point::intensity, name)) break;
    }
    return channels;
}

template <typename Stored>
float load(const char* bytes) {
    Stored value;
    std::memcpy(&value, bytes, sizeof value);
    return static_cast<float>(value);
}

using Loader = float (*)(const char*);

Loader loader_for(const PcdField& field) {
    if (field.type == 'f') return field.size == 4 ? load<float> : load<double>;
    const bool is_signed = field.type == 'i';
    if (field.size == 1) return is_signed ? load<std::int8_t> : load<std::uint8_t>;
    if (field.size == 2) return is_signed ? load<std::int16_t> : load<std::uint16_t>;
    if (field.size == 4) return is_signed ? load<std::int32_t> : load<std::uint32_t>;
    return is_signed ? load<std::int64_t> : load<std::uint64_t>;
}

InputError cut_off(const fs::path& file, std::size_t promised, std::size_t found,
                   std::string_view unit) {
    return {file, fmt::format("is cut off: its header promises {}, but {} follow. Copy it again.",
                              counted(promised, unit), with_commas(found))};
}

enum class Order { by_point, by_field };

Cloud read_binary(std::string_view data, Order order, const PcdHeader& header,
                  const fs::path& file) {
    const auto channels = find_channels(header, file);
    if (data.size() < header.points * header.point_bytes) {
        throw cut_off(file, header.points, data.size() / header.point_bytes, "point");
    }
    Cloud cloud(header.points);
    for (const auto& [member, field] : channels) {
        const bool by_point = order == Order::by_point;
        const std::size_t start = by_point ? field->offset : field->offset * header.points;
        const std::size_t step = by_point ? header.point_bytes : field->size * field->count;
        const Loader loader = loader_for(*field);
        for (std::size_t i = 0; i < cloud.size(); ++i)
            cloud[i].*member = loader(&data[start + i * step]);
    }
    return cloud;
}

std::string decompress(std::string_view data, const PcdHeader& header, const fs::path& file) {
    std::array<std::uint32_t, 2> sizes{};
    if (data.size() < sizeof sizes) throw cut_off(file, header.points, 0, "point");
    std::memcpy(sizes.data(), data.data(), sizeof sizes);
    data.remove_prefix(sizeof sizes);
    const auto [packed, unpacked] = sizes;
    if (data.size() < packed) throw cut_off(file, packed, data.size(), "compressed byte");

    if (unpacked == header.points * header.point_bytes && unpacked <= packed * kMostLzfExpansion) {
        std::string bytes(unpacked, '\0');
        if (lzf_decompress(data.data(), packed, bytes.data(), unpacked) == unpacked) return bytes;
    }
    throw InputError(file, fmt::format("its compressed data does not hold the {} that its header "
                                       "promises. The file is damaged; export it again.",
                                       counted(header.points, "point")));
}

Cloud read_ascii(std::string_view data, const PcdHeader& header, const fs::path& file) {
    const auto channels = find_channels(header, file);
    Cloud cloud;
    std::size_t line = header.lines;
    for (const std::string_view text : split(data, '\n')) {
        ++line;
        const auto words = split_words(text);
        if (words.empty()) continue;
        if (words.size() != header.point_values) {
            throw InputError(file, line,
                             fmt::format("found {} where the header declares {}. The file is cut "
                                         "off or damaged; export it again.",
                                         counted(words.size(), "value"), header.point_values));
        }
        Point& point = cloud.emplace_back();
        for (const auto& [member, field] : channels) {
            const auto number = parse_number(words[field->column]);
            if (!number) {
                throw InputError(
                    file, line,
                    excerpt(words[field->column]) + " is not a number. Write numbers as in -1.25.");
            }
            point.*member = static_cast<float>(*number);
        }
    }
    if (cloud.size() < header.points) throw cut_off(file, header.points, cloud.size(), "point");
    return cloud;
}

}  // namespace

Cloud read_pcd(const fs::path& file) {
    const std::string content = read_file(file);
    const PcdHeader header = parse_pcd_header(content, file);
    const std::string_view data = std::string_view(content).substr(header.bytes);
    if (header.points == 0) {
        throw InputError(file,
                         "its header declares no points. Export the scan again, or remove it.");
    }
    if (header.encoding == "ascii") return read_ascii(data, header, file);
    if (header.encoding == "binary") return read_binary(data, Order::by_point, header, file);
    if (header.encoding == "binary_compressed") {
        return read_binary(decompress(data, header, file), Order::by_field, header, file);
    }
    throw InputError(file, header.lines,
                     fmt::format("DATA is {}. It must be ascii, binary or binary_compressed.",
                                 excerpt(header.encoding)));
}

}  // namespace loopscope
