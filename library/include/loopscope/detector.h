#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace loopscope {

/// Detects loop closures in a drive, one scan at a time, just as `loopscope-cli eval` does.
///
/// If the parameter file sets `consistency.online`, each scan also corrects the odometry, and add()
/// returns only the loops that the trajectory confirms, each with its registered pose.
///
/// Frames are x forward, y left and z up, in metres. Functions throw std::runtime_error, with a
/// message that names the file and a likely fix. Use one Detector from one thread at a time.
class Detector {
public:
    /// A point in the sensor's frame. Points that are not finite, or all zero, are dropped.
    struct Point {
        float x = 0;
        float y = 0;
        float z = 0;
        float intensity = 0;
    };

    /// A rigid transform: its 3×4 matrix by rows, as in a KITTI pose file.
    using Pose = std::array<double, 12>;

    struct Loop {
        std::int64_t query = 0;  // Scans are numbered from 0, in the order given.
        std::int64_t match = 0;
        double distance = 0;  // The raw descriptor distance, whichever score accepted the loop.

        /// Takes points from the query's frame to the match's. It is empty if the method found no
        /// pose.
        std::optional<Pose> T_match_query;
        bool has_translation = false;  // Some methods estimate only the rotation.
    };

    /// Reads a parameter file that `loopscope-cli tune` or `export --parameters` wrote.
    explicit Detector(const std::string& parameter_file);

    ~Detector();
    Detector(Detector&&) noexcept;
    Detector& operator=(Detector&&) noexcept;

    /// Takes the drive's next scan with its odometry pose, which is used to pick keyframes and to
    /// exclude recent ones. A keyframe joins the map. Returns its loop closure, if one is accepted.
    std::optional<Loop> add(const std::vector<Point>& scan, const Pose& T_odometry_sensor);

    /// With `consistency.online`, the first loops of a revisit are mostly confirmed only by those
    /// that follow. This returns the loops that were confirmed after add() had returned for their
    /// queries, each once.
    std::vector<Loop> take_late_loops();

    /// Takes the next scan of another drive, with that drive's own odometry. A keyframe is matched
    /// against the whole map, which does not change. These scans are numbered separately.
    /// With `consistency.online`, it too returns only the loops that the trajectory confirms.
    std::optional<Loop> locate(const std::vector<Point>& scan, const Pose& T_odometry_sensor);

    /// As take_late_loops(), for the scans that locate() was given.
    std::vector<Loop> take_late_locations();

    /// The pose that a keyframe was added with. In a merged cloud, it is the virtual scan's pose in
    /// the cloud's frame. It is empty if the scan is no keyframe of the map.
    std::optional<Pose> keyframe_pose(std::int64_t scan) const;

    /// The number of keyframes in the map.
    std::size_t keyframes() const;

    /// Saves the map atomically. The file holds the keyframes' points, so it can be loaded under
    /// any parameters.
    void save_map(const std::string& file) const;

    /// Replaces the present map with a saved one, or with the virtual scans of a merged cloud that
    /// `loopscope-cli export --detector-map` wrote. If it throws, nothing has changed.
    void load_map(const std::string& file);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace loopscope
