#pragma once

#include "ui/session/pose_graph_session.h"
#include "ui/style/theme.h"
#include "ui/views/cloud/cloud_scene.h"
#include "ui/views/cloud/orbit_camera.h"

namespace loopscope::ui {

constexpr int kMapLegendPx = 26;

/// What the user has chosen in the map's controls.
struct MapOptions {
    enum class Colour { height, time, intensity, session, disagreement };
    enum class Slice { none, by_height, about_sensor };

    int trajectory = 0;
    bool is_side_by_side = false;  // The odometry is then shown beside the trajectory.
    Colour colour = Colour::height;
    Slice slice = Slice::none;
    double slice_from_m = -1;
    double slice_to_m = 1;
};

/// All that one picture of the map depends on. Places are taken about the first pose, since floats
/// cannot hold UTM coordinates.
struct MapFrame {
    std::shared_ptr<const PoseGraphSession::Outcome> outcome;
    std::shared_ptr<const MergedCloud> cloud;  // This is null while the scans are being read.
    std::vector<PoseGraphSession::SessionStyle> styles;
    MapOptions options;
    OrbitCamera camera;
    std::optional<Selection> selection;  // These are joint scan numbers.
    std::vector<std::size_t> measured;   // This holds up to two of the cloud's points.
    QStringList loop_names = {"loop", "off", "added"};  // The legend calls the loops' kinds so.
    Theme colours;
    QFont font;
    QSize size;
    double pixel_ratio = 1;
    bool is_moving = false;

    const PoseGraphSession::SessionStyle& style_of(std::size_t scan) const {
        return styles[outcome->links.session_of(static_cast<int>(scan))];
    }
};

/// One trajectory's part of a frame, in a parallel projection. The frame must outlive it.
class MapPane {
public:
    MapPane(const MapFrame& frame, int trajectory, const QRect& area);

    const QRect& area() const { return area_; }
    const PoseGraphSession::Trajectory& trajectory() const { return trajectory_; }
    double pixels_a_metre() const { return pixels_a_metre_; }

    Eigen::Vector3d place_of_scan(std::size_t scan) const {
        return trajectory_.poses[scan].translation() - origin_;
    }
    Eigen::Vector3f place_of(const MapPoint& point) const {
        return T_map_scan_[point.slot] * point.place;
    }
    QPointF pixel_of(const Eigen::Vector3d& place) const;

    /// The height in the trajectory's own frame.
    double height_of(const Eigen::Vector3f& place) const { return place.z() + origin_.z(); }

    /// Up to `count` of the cloud's points that are in view and in the slice, evenly spread.
    std::vector<std::size_t> visible_points(std::size_t count) const;

    // Each of these gives what lies nearest to the pixel, if anything lies within a few pixels.
    std::optional<std::size_t> point_at(const QPointF& pixel) const;
    std::optional<int> scan_at(const QPointF& pixel,
                               const std::function<bool(int)>& is_allowed) const;
    std::optional<ScanPair> loop_at(const QPointF& pixel) const;

    QLineF line_of(const LoopEdge& loop) const;

private:
    bool is_in_slice(const MapPoint& point, const Eigen::Vector3f& place) const;

    const MapFrame& frame_;
    const PoseGraphSession::Trajectory& trajectory_;
    QRect area_;
    Eigen::Vector3d origin_;
    double pixels_a_metre_;
    Eigen::Matrix<double, 2, 3> to_screen_;
    std::vector<Eigen::Isometry3f> T_map_scan_;  // These are by slot.
};

/// There are two side by side, and otherwise one.
std::vector<MapPane> panes_of(const MapFrame& frame);

/// The frame's camera, moved to hold all that the panes show.
OrbitCamera fitted_camera(const MapFrame& frame);

}  // namespace loopscope::ui
