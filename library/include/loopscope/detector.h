#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// The first release, 0.1, defined neither.
#define LOOPSCOPE_VERSION_MAJOR 0
#define LOOPSCOPE_VERSION_MINOR 2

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

    /// A 6×6 matrix over x, y and z in metres, and the turns about them in radians. Its axes are
    /// the match's.
    using Covariance = std::array<double, 36>;

    // The next three classes hide their data, so that later releases can add to them.

    /// A scan in the caller's own memory. Its points are copied when it is made.
    class Scan {
    public:
        /// `x` points to the first point's x, y and z, which are three floats in a row. Each
        /// further point lies `stride_bytes` on, and so does each further `intensity`, a float if
        /// it is given. Nothing need be aligned.
        Scan(const void* x, std::size_t points, std::size_t stride_bytes,
             const void* intensity = nullptr);

        /// The stamp comes back with the results, and protocol.interval_s needs it.
        Scan& set_stamp_ns(std::int64_t stamp_ns);

    private:
        friend class Detector;
        struct Data;
        std::shared_ptr<Data> data_;
    };

    /// Later releases may add values. Ask Candidate::is_loop() whether to use a candidate.
    enum class Verdict : int {
        accepted = 0,  // The threshold and the gates accept it, and the consistency check is off.
        confirmed = 1,
        ambiguous = 2,  // The evidence cannot decide yet.
        rejected = 3,
        over_threshold = 4,
        gated = 5,
    };

    /// A keyframe's best match, and what became of it.
    class Candidate {
    public:
        std::int64_t query() const;
        std::int64_t match() const;
        std::optional<std::int64_t> query_stamp_ns() const;
        std::optional<std::int64_t> match_stamp_ns() const;

        /// It is a loop closure that may go into a pose graph.
        bool is_loop() const;
        Verdict verdict() const;

        /// A sentence with the evidence, for a log.
        std::string reason() const;

        double distance() const;

        /// It is found only under a relative threshold. Over that threshold, it is a lower bound.
        std::optional<double> relative_score() const;

        /// No pose is estimated for a candidate that is over the threshold.
        std::optional<Pose> T_match_query() const;
        bool has_translation() const;

        /// The uncertainty that Loopscope's own pose graph gives that pose. It depends on what
        /// was measured and how, and not on the shape of the place.
        std::optional<Covariance> covariance() const;

    private:
        friend class Detector;
        struct Data;
        explicit Candidate(std::shared_ptr<const Data> data);
        std::shared_ptr<const Data> data_;
    };

    /// The keyframes' poses, in the frame of the first session's odometry.
    class Trajectory {
    public:
        std::size_t size() const;

        // These throw std::out_of_range unless `keyframe` is less than size().
        std::int64_t scan(std::size_t keyframe) const;
        std::optional<std::int64_t> stamp_ns(std::size_t keyframe) const;
        Pose pose(std::size_t keyframe) const;

        /// If this is false, no confirmed loop ties the keyframe's session to the first one, and
        /// its pose is not in that frame.
        bool is_linked(std::size_t keyframe) const;

        /// It is empty unless the pose graph could not be solved in full.
        std::string warning() const;

    private:
        friend class Detector;
        struct Data;
        explicit Trajectory(std::shared_ptr<const Data> data);
        std::shared_ptr<const Data> data_;
    };

    /// The version of the library that is loaded, such as "0.2.0".
    static const char* version();

    /// Takes the content of a parameter file. Paths in it are relative to `folder`.
    static Detector from_parameters(const std::string& text, const std::string& folder = ".");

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

    /// As add(), but it returns the late loops and then this keyframe's best match, whatever its
    /// verdict. Each candidate is returned as a loop at most once.
    std::vector<Candidate> add_scan(const Scan& scan, const Pose& T_odometry_sensor);

    /// The same for locate().
    std::vector<Candidate> locate_scan(const Scan& scan, const Pose& T_odometry_sensor);

    /// The best match of each keyframe that was added since the map was made or loaded, with its
    /// verdict as it stands now.
    std::vector<Candidate> candidates() const;

    /// The scans that are added from now on have an odometry of their own, which may start
    /// anywhere. They are numbered on, and may match any keyframe so far.
    void start_session();

    /// Corrects the odometry by the scans and the confirmed loops. It needs `consistency.online`.
    /// Each call optimises the whole pose graph. This one function loads Ceres, which your program
    /// may have its own copy of, so it is in a second library: link Loopscope::Trajectory.
    Trajectory trajectory() const;

    /// Limits this Detector to so many threads, the caller's included. With 0 it uses all cores.
    void set_threads(int threads);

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
    Detector(std::in_place_t tag, std::unique_ptr<State> state);
    std::shared_ptr<Trajectory::Data> unsolved_graph() const;

    std::unique_ptr<State> state_;
};

}  // namespace loopscope
