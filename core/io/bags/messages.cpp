#include "core/io/bags/messages.h"

#include <array>

#include "core/base/byte_reader.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/poses/trajectory_file.h"
#include "core/io/scans/laser_rays.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

/// CDR has a four-byte preamble, aligns each value to its size from there, and ends strings with a
/// zero. ROS 1 does none of that.
class MessageReader {
public:
    MessageReader(std::string_view message, Encoding encoding, const fs::path& place)
        : bytes_(message, place), is_cdr_(encoding == Encoding::cdr) {
        if (encoding == Encoding::other)
            throw InputError(
                place, "is encoded neither as ROS 1 nor as CDR. Convert the bag to one of those.");
        if (!is_cdr_) return;
        const std::string_view preamble = bytes_.take(4);
        if (preamble[0] != 0 || (preamble[1] != 0 && preamble[1] != 1))
            throw InputError(place, "does not begin as a CDR message does. Copy the file again.");
        big_endian_ = preamble[1] == 0;
    }

    bool is_cdr() const { return is_cdr_; }
    bool is_big_endian() const { return big_endian_; }
    ByteReader& bytes() { return bytes_; }

    template <typename Number>
    Number number() {
        if (is_cdr_)
            bytes_.take((sizeof(Number) - (bytes_.offset() - 4) % sizeof(Number)) % sizeof(Number));
        return bytes_.number<Number>(big_endian_);
    }

    std::string text() {
        const std::string_view stored = bytes_.take(number<std::uint32_t>());
        return std::string(stored.substr(0, stored.find('\0')));
    }

    std::string frame() {
        const std::string name = text();
        return name.substr(name.starts_with('/') ? 1 : 0);
    }

    MessageHeader header() {
        if (!is_cdr_) number<std::uint32_t>();  // the sequence number
        const std::int64_t seconds = number<std::uint32_t>();
        return {seconds * 1'000'000'000 + number<std::uint32_t>(), frame()};
    }

private:
    ByteReader bytes_;
    bool is_cdr_;
    bool big_endian_ = false;
};

PointLayout read_fields(MessageReader& reader) {
    constexpr std::array<std::pair<char, std::size_t>, 8> kTypes = {
        {{'i', 1}, {'u', 1}, {'i', 2}, {'u', 2}, {'i', 4}, {'u', 4}, {'f', 4}, {'f', 8}}};
    PointLayout layout;
    const auto count = reader.number<std::uint32_t>();
    if (count > kMostFields) throw reader.bytes().damaged();
    for (std::size_t i = 0; i < count; ++i) {
        const std::string name = lower_case(reader.text());
        const auto offset = reader.number<std::uint32_t>();
        const std::size_t type = reader.number<std::uint8_t>();
        reader.number<std::uint32_t>();  // of several values, the first is read
        if (type >= 1 && type <= kTypes.size())
            layout.fields.push_back(
                {name, kTypes[type - 1].first, kTypes[type - 1].second, 1, offset});
    }
    return layout;
}

Cloud read_point_cloud2(MessageReader& reader, const ScanFile& place) {
    const std::size_t height = reader.number<std::uint32_t>();
    const std::size_t width = reader.number<std::uint32_t>();
    check_point_count(height * width, place.path);
    PointLayout layout = read_fields(reader);
    layout.big_endian = reader.number<std::uint8_t>() != 0;
    layout.bytes = reader.number<std::uint32_t>();
    const std::size_t row_bytes = reader.number<std::uint32_t>();
    const std::string_view data = reader.bytes().take(reader.number<std::uint32_t>());
    if (height * width == 0) return {};
    // Some writers leave the row step wrong, so it counts only where rows are really padded.
    if (row_bytes <= width * layout.bytes || row_bytes > data.size() / height)
        return decode_points(data, height * width, layout, place);
    Cloud cloud;
    for (std::size_t row = 0; row < height; ++row) {
        const Cloud points = decode_points(data.substr(row * row_bytes), width, layout, place);
        cloud.insert(cloud.end(), points.begin(), points.end());
    }
    return cloud;
}

Cloud read_livox(MessageReader& reader, const ScanFile& place) {
    reader.number<std::uint64_t>();  // the time base
    reader.number<std::uint32_t>();  // the number of points, which the list gives again
    reader.bytes().take(4);          // the sensor's id, and three spare bytes
    const std::size_t count = reader.number<std::uint32_t>();
    PointLayout layout{.big_endian = reader.is_big_endian()};
    layout.add("time", 'u', 4)
        .add("x", 'f', 4)
        .add("y", 'f', 4)
        .add("z", 'f', 4)
        .add("reflectivity", 'u', 1)
        .add("rest", 'u', 1, reader.is_cdr() ? 3 : 2);
    // CDR pads each point but the last.
    return decode_points(std::string(reader.bytes().take(reader.bytes().left())) + '\0', count,
                         layout, place);
}

/// One value for each ray. Of several echoes the first is read, as ROS's own tools do.
std::vector<float> read_rays(MessageReader& reader, bool has_echoes, const ScanFile& place) {
    const std::size_t count = reader.number<std::uint32_t>();
    if (count > reader.bytes().left() / sizeof(float)) throw reader.bytes().damaged();
    check_point_count(count, place.path);
    std::vector<float> values(count, NAN);
    for (float& value : values) {
        const std::size_t echoes = has_echoes ? reader.number<std::uint32_t>() : 1;
        for (std::size_t echo = 0; echo < echoes; ++echo) {
            const auto read = reader.number<float>();
            if (echo == 0) value = read;
        }
    }
    return values;
}

Cloud read_laser_scan(MessageReader& reader, bool has_echoes, const ScanFile& place) {
    std::array<float, 7> values{};
    for (float& value : values) value = reader.number<float>();
    const auto [first_rad, last_rad, step_rad, step_s, scan_s, min_m, max_m] = values;
    const LaserRays rays{first_rad, step_rad, step_s, read_rays(reader, has_echoes, place),
                         read_rays(reader, has_echoes, place)};
    if (rays.ranges_m.size() > 1 && !(std::abs(step_rad) > 0 && std::abs(step_rad) < 1))
        throw InputError(place.path,
                         "its angle_increment is not a small angle in radians, so its rays have no "
                         "directions. Mend the driver that published it.");
    // Some drivers leave the limits at 0.
    return points_of_rays(rays, std::max(std::nextafter(min_m, 0.0F), 0.0F),
                          max_m > 0 ? max_m : HUGE_VALF, place);
}

}  // namespace

bool is_laser_scan_type(std::string_view type) {
    return type == "sensor_msgs/LaserScan" || type == "sensor_msgs/MultiEchoLaserScan";
}

bool is_cloud_type(std::string_view type) {
    return type == "sensor_msgs/PointCloud2" || is_laser_scan_type(type) ||
           (type.starts_with("livox") && type.ends_with("/CustomMsg"));
}

bool is_pose_type(std::string_view type) {
    return type == "nav_msgs/Odometry" || type == "geometry_msgs/PoseStamped" ||
           type == "geometry_msgs/PoseWithCovarianceStamped" ||
           type == "geometry_msgs/TransformStamped";
}

bool is_tf_type(std::string_view type) {
    return type == "tf2_msgs/TFMessage" || type == "tf/tfMessage";
}

bool is_fix_type(std::string_view type) {
    return type == "sensor_msgs/NavSatFix";
}

std::optional<StampedFix> decode_fix(std::string_view message, Encoding encoding,
                                     const fs::path& place) {
    MessageReader reader(message, encoding, place);
    StampedFix stamped{reader.header()};
    const auto status = reader.number<std::int8_t>();
    reader.number<std::uint16_t>();  // This names the satellite systems.
    stamped.fix = {reader.number<double>(), reader.number<double>(), reader.number<double>()};
    if (std::isnan(stamped.fix.altitude_m)) stamped.fix.altitude_m = 0;
    std::array<double, 9> covariance{};
    for (double& value : covariance) value = reader.number<double>();
    const double variance = (covariance[0] + covariance[4]) / 2;
    if (variance > 0 && variance < 1e12) stamped.deviation_m = std::sqrt(variance);
    return status >= 0 && stamped.fix.is_valid() ? std::optional(stamped) : std::nullopt;
}

MessageHeader decode_header(std::string_view message, Encoding encoding, const fs::path& place) {
    return MessageReader(message, encoding, place).header();
}

Cloud decode_cloud(std::string_view message, std::string_view type, Encoding encoding,
                   const ScanFile& place) {
    MessageReader reader(message, encoding, place.path);
    reader.header();
    if (is_laser_scan_type(type))
        return read_laser_scan(reader, type != "sensor_msgs/LaserScan", place);
    return type.starts_with("livox") ? read_livox(reader, place) : read_point_cloud2(reader, place);
}

Cloud read_cdr_cloud(const ScanFile& file) {
    return decode_cloud(read_file(file.path), "sensor_msgs/PointCloud2", Encoding::cdr, file);
}

std::vector<StampedPose> decode_poses(std::string_view message, std::string_view type,
                                      Encoding encoding, const fs::path& place) {
    MessageReader reader(message, encoding, place);
    std::vector<StampedPose> poses;
    for (std::size_t left = is_tf_type(type) ? reader.number<std::uint32_t>() : 1; left > 0;
         --left) {
        MessageHeader header = reader.header();
        std::string child = type.starts_with("geometry_msgs/Pose") ? "" : reader.frame();
        std::array<double, 7> values{};
        for (double& value : values) value = reader.number<double>();
        const auto pose =
            pose_from_quaternion(Eigen::Vector3d(values.data()), Eigen::Quaterniond(&values[3]));
        if (pose && pose->translation().norm() < 1e8)
            poses.push_back({std::move(header), std::move(child), *pose});
    }
    return poses;
}

}  // namespace loopscope
