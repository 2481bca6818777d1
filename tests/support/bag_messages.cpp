#include <algorithm>

#include "tests/support/bag_writer.h"
#include "tests/support/bytes.h"

namespace loopscope::test {
namespace {

using U8 = std::uint8_t;
using U32 = std::uint32_t;

class Writer {
public:
    explicit Writer(bool cdr) : cdr_(cdr) {}

    template <typename... Numbers>
    Writer& put(Numbers... numbers) {
        ((body_.append(cdr_ ? (sizeof numbers - body_.size() % sizeof numbers) % sizeof numbers : 0,
                       '\0'),
          body_ += bytes_of(numbers)),
         ...);
        return *this;
    }

    Writer& blob(const std::string& bytes) {
        put(static_cast<U32>(bytes.size())).body_ += bytes;
        return *this;
    }

    Writer& text(const std::string& words) { return blob(cdr_ ? words + '\0' : words); }

    Writer& header(std::int64_t stamp_ns, const std::string& frame) {
        if (!cdr_) put(U32{7});
        return put(static_cast<U32>(stamp_ns / 1'000'000'000),
                   static_cast<U32>(stamp_ns % 1'000'000'000))
            .text(frame);
    }

    Writer& field(const std::string& name, U32 offset, U8 type) {
        return text(name).put(offset, type, U32{1});
    }

    Writer& pose(const Pose& pose) {
        const Eigen::Quaterniond turn(pose.linear());
        return put(pose(0, 3), pose(1, 3), pose(2, 3), turn.x(), turn.y(), turn.z(), turn.w());
    }

    std::string bytes() const {
        return cdr_ ? bytes_of(U8{0}, U8{1}, U8{0}, U8{0}) + body_ : body_;
    }

private:
    bool cdr_;
    std::string body_;
};

std::string reversed(std::string bytes) {
    std::ranges::reverse(bytes);
    return bytes;
}

}  // namespace

BagMessage Messages::cloud(const std::string& topic, std::int64_t stamp_ns,
                           const std::string& frame, const Cloud& points) const {
    std::string data;
    for (const auto& [x, y, z, intensity] : points)
        data += bytes_of(x, y, z, 1.F, intensity, std::uint16_t{3});
    Writer out(cdr);
    out.header(stamp_ns, frame).put(U32{1}, static_cast<U32>(points.size()), U32{5});
    out.field("x", 0, 7)
        .field("y", 4, 7)
        .field("z", 8, 7)
        .field("intensity", 16, 7)
        .field("ring", 20, 4);
    out.put(U8{0}, U32{22}, static_cast<U32>(data.size())).blob(data).put(U8{1});
    return {topic, "sensor_msgs/PointCloud2", stamp_ns + 30'000'000, out.bytes()};
}

BagMessage Messages::odd_cloud(const std::string& topic, std::int64_t stamp_ns,
                               const Cloud& points) const {
    std::string data;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const auto& [x, y, z, intensity] = points[i];
        data += reversed(
            bytes_of(static_cast<std::uint16_t>(intensity), double{x}, double{y}, double{z}));
        if ((i + 1) % (points.size() / 2) == 0) data += "pad";
    }
    Writer out(cdr);
    out.header(stamp_ns, "lidar").put(U32{2}, static_cast<U32>(points.size() / 2), U32{4});
    out.field("Z", 0, 8).field("Y", 8, 8).field("X", 16, 8).field("reflectivity", 24, 4);
    out.put(U8{1}, U32{26}, static_cast<U32>(data.size() / 2)).blob(data).put(U8{1});
    return {topic, "sensor_msgs/PointCloud2", stamp_ns, out.bytes()};
}

BagMessage Messages::sweep(const std::string& topic, std::int64_t stamp_ns,
                           const std::string& frame, const Cloud& points,
                           const std::vector<U32>& times_ns) const {
    std::string data;
    for (std::size_t i = 0; i < points.size(); ++i)
        data += bytes_of(points[i].x, points[i].y, points[i].z, times_ns[i]);
    Writer out(cdr);
    out.header(stamp_ns, frame).put(U32{1}, static_cast<U32>(points.size()), U32{4});
    out.field("x", 0, 7).field("y", 4, 7).field("z", 8, 7).field("t", 12, 6);
    out.put(U8{0}, U32{16}, static_cast<U32>(data.size())).blob(data).put(U8{1});
    return {topic, "sensor_msgs/PointCloud2", stamp_ns, out.bytes()};
}

BagMessage Messages::fix(const std::string& topic, std::int64_t stamp_ns,
                         const Eigen::Vector3d& place, std::int8_t status,
                         double variance_m2) const {
    Writer out(cdr);
    out.header(stamp_ns, "gps").put(status, std::uint16_t{1}, place.x(), place.y(), place.z());
    for (int i = 0; i < 9; ++i) out.put(i % 4 == 0 ? variance_m2 : 0.0);
    return {topic, "sensor_msgs/NavSatFix", stamp_ns, out.put(U8{2}).bytes()};
}

BagMessage Messages::livox(const std::string& topic, std::int64_t stamp_ns,
                           const Cloud& points) const {
    const auto count = static_cast<U32>(points.size());
    Writer out(cdr);
    out.header(stamp_ns, "lidar").put(stamp_ns, count, U8{1}, U8{0}, U8{0}, U8{0}, count);
    for (const auto& [x, y, z, intensity] : points)
        out.put(U32{500}, x, y, z, static_cast<U8>(intensity), U8{16}, U8{2});
    return {topic, cdr ? "livox_ros_driver2/CustomMsg" : "livox_ros_driver/CustomMsg", stamp_ns,
            out.bytes()};
}

BagMessage Messages::laser(const std::string& topic, std::int64_t stamp_ns,
                           const std::string& frame, const std::vector<float>& ranges_m,
                           int echoes) const {
    constexpr float kDegree = 0.017453292F;
    Writer out(cdr);
    out.header(stamp_ns, frame)
        .put(-90 * kDegree, (static_cast<float>(ranges_m.size()) - 91) * kDegree, kDegree, 0.001F,
             0.2F, 0.1F, 30.F);
    out.put(static_cast<U32>(ranges_m.size()));
    for (const float range_m : ranges_m) {
        if (echoes > 0) out.put(static_cast<U32>(echoes));
        for (int echo = 0; echo < std::max(echoes, 1); ++echo)
            out.put(range_m + static_cast<float>(echo));
    }
    return {topic, echoes > 0 ? "sensor_msgs/MultiEchoLaserScan" : "sensor_msgs/LaserScan",
            stamp_ns, out.put(U32{0}).bytes()};
}

BagMessage Messages::pose(const std::string& topic, std::int64_t stamp_ns,
                          const Transform& transform) const {
    Writer out(cdr);
    out.header(stamp_ns, transform.parent);
    if (transform.child.empty())
        return {topic, "geometry_msgs/PoseStamped", stamp_ns,
                out.pose(transform.T_parent_child).bytes()};
    out.text(transform.child).pose(transform.T_parent_child);
    for (int i = 0; i < 36 + 6 + 36; ++i) out.put(0.0);
    return {topic, "nav_msgs/Odometry", stamp_ns, out.bytes()};
}

BagMessage Messages::tf(const std::string& topic, std::int64_t stamp_ns,
                        const std::vector<Transform>& transforms) const {
    Writer out(cdr);
    out.put(static_cast<U32>(transforms.size()));
    for (const auto& [parent, child, pose] : transforms)
        out.header(stamp_ns, parent).text(child).pose(pose);
    return {topic, "tf2_msgs/TFMessage", stamp_ns, out.bytes()};
}

}  // namespace loopscope::test
