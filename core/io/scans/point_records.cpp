#include "core/io/scans/point_records.h"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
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
    const bool has_place =
        add(&Point::x, "x", file.origin.x()) && add(&Point::y, "y", file.origin.y());
    const bool has_height = add(&Point::z, "z", file.origin.z());
    for (const char* name :
         {"intensity", "scalar_intensity", "reflectivity", "reflectance", "remission", "i"}) {
        if (add(&Point::intensity, name, 0)) break;
    }
    // A 2-D LiDAR's points need no z, but an unknown field may be the height under another name.
    if (!has_place || (!has_height && channels.size() < layout.fields.size()))
        throw InputError(file.path, "its fields lack x, y or z. Export the scan with all three.");
    return channels;
}

/// The field of per-point times, under the names that the usual drivers give it. It is null if
/// there is none, or if the times are not wanted.
const PointField* find_time_field(const PointLayout& layout, const ScanFile& file) {
    if (file.point_times == nullptr) return nullptr;
    for (const char* name : {"t", "time", "timestamp", "timestamps", "offset_time", "time_offset",
                             "time_stamp", "stamp"}) {
        const auto field = std::ranges::find(layout.fields, name, &PointField::name);
        if (field != layout.fields.end() && field->offset + field->size <= layout.bytes)
            return &*field;
    }
    return nullptr;
}

/// Calls store(i, value) with the field's value in each of `count` points.
template <typename Store>
void visit_values(std::string_view data, std::size_t count, const PointLayout& layout,
                  const PointField& field, const Store& store) {
    const std::size_t start = layout.by_field ? field.offset * count : field.offset;
    const std::size_t step = layout.by_field ? field.size * field.count : layout.bytes;
    const auto visit = [&]<typename Stored>(Stored) {
        for (std::size_t i = 0; i < count; ++i) {
            std::array<char, sizeof(Stored)> bytes;
            std::memcpy(bytes.data(), &data[start + i * step], bytes.size());
            if (layout.big_endian) std::ranges::reverse(bytes);
            store(i, static_cast<double>(std::bit_cast<Stored>(bytes)));
        }
    };
    if (field.type == 'f') return field.size == 4 ? visit(float{}) : visit(double{});
    const bool is_signed = field.type == 'i';
    if (field.size == 1) return is_signed ? visit(std::int8_t{}) : visit(std::uint8_t{});
    if (field.size == 2) return is_signed ? visit(std::int16_t{}) : visit(std::uint16_t{});
    if (field.size == 4) return is_signed ? visit(std::int32_t{}) : visit(std::uint32_t{});
    return is_signed ? visit(std::int64_t{}) : visit(std::uint64_t{});
}

/// Whether each record is a Point, byte for byte, as KITTI's are.
bool holds_plain_points(const PointLayout& layout, const std::vector<Channel>& channels) {
    std::size_t offset = 0;
    for (const auto& [member, field, origin] : channels) {
        if (field->type != 'f' || field->size != sizeof(float) || field->offset != offset ||
            origin != 0)
            return false;
        offset += sizeof(float);
    }
    return offset == sizeof(Point) && layout.bytes == sizeof(Point) && !layout.by_field &&
           !layout.big_endian;
}

}  // namespace

InputError cut_off(const fs::path& file, std::size_t promised, std::size_t found) {
    return {file, fmt::format("is cut off: its header promises {}, but {} follow. Copy it again.",
                              counted(promised, "point"), with_commas(found))};
}

bool PointLayout::has(std::string_view name) const {
    return std::ranges::count(fields, name, &PointField::name) > 0;
}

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
    if (count > 0 && holds_plain_points(layout, channels)) {
        std::memcpy(static_cast<void*>(cloud.data()), data.data(), count * sizeof(Point));
    } else {
        for (const Channel& channel : channels) {
            visit_values(data, count, layout, *channel.field,
                         [&cloud, channel](std::size_t i, double value) {
                             cloud[i].*channel.member = static_cast<float>(value - channel.origin);
                         });
        }
    }
    if (const PointField* time = find_time_field(layout, file))
        visit_values(data, count, layout, *time,
                     [&](std::size_t, double value) { file.point_times->push_back(value); });
    return cloud;
}

std::vector<double> decode_field(std::string_view data, std::size_t count,
                                 const PointLayout& layout, const PointField& field) {
    std::vector<double> values(count);
    visit_values(data, count, layout, field,
                 [&](std::size_t i, double value) { values[i] = value; });
    return values;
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
    const PointField* time = find_time_field(layout, file);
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
        if (time != nullptr)
            file.point_times->push_back(parse_typed_number(words[time->column]).value_or(NAN));
    }
    if (cloud.size() < count) throw cut_off(file.path, count, cloud.size());
    return cloud;
}

}  // namespace loopscope
