#include "core/io/scans/point_records.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cstring>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

struct Channel {
    float Point::*member;
    const PointField* field;
    double origin;
};

std::vector<Channel> find_channels(const PointLayout& layout, const ScanFile& file) {
    std::vector<Channel> channels;
    const auto add = [&](float Point::*member, std::string_view name, double origin) {
        const auto field = std::ranges::find(layout.fields, name, &PointField::name);
        if (field != layout.fields.end()) channels.push_back({member, &*field, origin});
        return field != layout.fields.end();
    };
    if (!add(&Point::x, "x", file.origin.x()) || !add(&Point::y, "y", file.origin.y()) ||
        !add(&Point::z, "z", file.origin.z()))
        throw InputError(file.path, "its fields lack x, y or z. Export the scan with all three.");
    for (const char* name :
         {"intensity", "scalar_intensity", "reflectivity", "reflectance", "remission", "i"}) {
        if (add(&Point::intensity, name, 0)) break;
    }
    return channels;
}

template <typename Stored>
void copy_values(const char* first, std::size_t step, bool big_endian, const Channel& channel,
                 Cloud& cloud) {
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        std::array<char, sizeof(Stored)> bytes;
        std::memcpy(bytes.data(), first + i * step, bytes.size());
        if (big_endian) std::ranges::reverse(bytes);
        cloud[i].*channel.member =
            static_cast<float>(static_cast<double>(std::bit_cast<Stored>(bytes)) - channel.origin);
    }
}

auto copier_for(const PointField& field) {
    if (field.type == 'f') return field.size == 4 ? copy_values<float> : copy_values<double>;
    const bool is_signed = field.type == 'i';
    if (field.size == 1) return is_signed ? copy_values<std::int8_t> : copy_values<std::uint8_t>;
    if (field.size == 2) return is_signed ? copy_values<std::int16_t> : copy_values<std::uint16_t>;
    if (field.size == 4) return is_signed ? copy_values<std::int32_t> : copy_values<std::uint32_t>;
    return is_signed ? copy_values<std::int64_t> : copy_values<std::uint64_t>;
}

InputError cut_off(const fs::path& file, std::size_t promised, std::size_t found) {
    return {file, fmt::format("is cut off: its header promises {}, but {} follow. Copy it again.",
                              counted(promised, "point"), with_commas(found))};
}

}  // namespace

PointLayout& PointLayout::add(std::string name, char type, std::size_t size, std::size_t count) {
    if (count > 0) fields.push_back({std::move(name), type, size, count, bytes, values});
    bytes += size * count;
    values += count;
    return *this;
}

PointLayout PointLayout::of_floats(std::size_t size, const std::vector<std::string>& more) {
    PointLayout layout;
    layout.add("x", 'f', size).add("y", 'f', size).add("z", 'f', size);
    for (const std::string& name : more) layout.add(name, 'f', size);
    return layout;
}

Cloud decode_points(std::string_view data, std::size_t count, const PointLayout& layout,
                    const ScanFile& file) {
    const auto channels = find_channels(layout, file);
    check_point_count(count, file.path);
    for (const Channel& channel : channels) {
        if (channel.field->offset + channel.field->size <= layout.bytes) continue;
        throw InputError(
            file.path,
            fmt::format("its field {} lies outside its points of {}. Export the scan again.",
                        channel.field->name, counted(layout.bytes, "byte")));
    }
    if (data.size() / layout.bytes < count)
        throw cut_off(file.path, count, data.size() / layout.bytes);
    Cloud cloud(count);
    for (const Channel& channel : channels) {
        const PointField& field = *channel.field;
        const std::size_t start = layout.by_field ? field.offset * count : field.offset;
        const std::size_t step = layout.by_field ? field.size * field.count : layout.bytes;
        if (count > 0) copier_for(field)(&data[start], step, layout.big_endian, channel, cloud);
    }
    return cloud;
}

Cloud read_point_records(const ScanFile& file, const PointLayout& layout) {
    const std::string bytes = read_file(file.path);
    if (bytes.size() % layout.bytes != 0) {
        throw InputError(file.path,
                         fmt::format("ends in the middle of point {}: its {} are not a whole "
                                     "number of {}-byte points. The file is cut off; copy it "
                                     "again. If it has another format, name that with --format.",
                                     with_commas(bytes.size() / layout.bytes + 1),
                                     counted(bytes.size(), "byte"), layout.bytes));
    }
    return decode_points(bytes, bytes.size() / layout.bytes, layout, file);
}

Cloud parse_points(std::string_view text, std::size_t lines_before, std::size_t count,
                   bool more_follows, const PointLayout& layout, const ScanFile& file) {
    const auto channels = find_channels(layout, file);
    check_point_count(count, file.path);
    Cloud cloud;
    for (const auto& [line, content] : Lines(text, file.path, lines_before)) {
        if (more_follows && cloud.size() == count) break;
        const auto words = split_words(content);
        if (words.empty()) continue;
        if (words.size() != layout.values) {
            throw InputError(file.path, line,
                             fmt::format("found {} where the header declares {}. The file is cut "
                                         "off or damaged; export it again.",
                                         counted(words.size(), "value"), layout.values));
        }
        check_point_count(cloud.size() + 1, file.path);
        Point& point = cloud.emplace_back();
        for (const auto& [member, field, origin] : channels) {
            const auto number = parse_typed_number(words[field->column]);
            if (!number)
                throw InputError(
                    file.path, line,
                    excerpt(words[field->column]) + " is not a number. Write numbers as in -1.25.");
            point.*member = static_cast<float>(*number - origin);
        }
    }
    if (cloud.size() < count) throw cut_off(file.path, count, cloud.size());
    return cloud;
}

}  // namespace loopscope
