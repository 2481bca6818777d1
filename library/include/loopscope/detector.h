#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace loopscope {

/// Finds loops in a drive, one scan at a time, just as `loopscope-cli eval` does.
///
/// Frames are x forward, y left and z up, in metres. Functions throw std::runtime_error, with a
/// message that names the file and a likely fix. Use one Detector from one thread at a time.
class Detector {
public:
    /// In the sensor's frame. Points that are not finite, or all zero, are dropped.
    struct Point {
        float x = 0;
        float y = 0;
        float z = 0;
        float intensity = 0;
    };

    /// A rigid transform: its 3×4 matrix by rows, as in a KITTI pose file.
    using Pose = std::array<double, 12>;

    struct Loop {
        std::int64_t query = 0;  // scans are numbered from 0, in the order given
        std::int64_t match = 0;
        double distance = 0;  // between the descriptors; it is within the threshold

        /// Takes points from the query's frame to the match's. None if the method found no pose.
        std::optional<Pose> T_match_query;
        bool has_translation = false;  // some methods give only the rotation
    };

    /// Takes a file that `loopscope-cli tune` or `export --parameters` wrote.
    explicit Detector(const std::string& parameter_file);

    ~Detector();
    Detector(Detector&&) noexcept;
    Detector& operator=(Detector&&) noexcept;

    /// The drive's next scan, and the sensor's pose by the odometry. That picks the keyframes and
    /// keeps out the recent ones. A keyframe joins the map, and may have a loop.
    std::optional<Loop> add(const std::vector<Point>& scan, const Pose& T_odometry_sensor);

    /// The next scan of another drive, with that drive's own odometry. A keyframe of it is matched
    /// with the whole map, which does not change. These scans have their own numbers.
    std::optional<Loop> locate(const std::vector<Point>& scan, const Pose& T_odometry_sensor);

    /// The number in the map.
    std::size_t keyframes() const;

    /// Replaces the file in one step. It holds the keyframes' points, so it suits any parameters.
    void save_map(const std::string& file) const;

    /// Takes the place of the present map. If it throws, nothing has changed.
    void load_map(const std::string& file);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace loopscope
