#pragma once

#include <Eigen/Core>
#include <filesystem>
#include <string>
#include <vector>

namespace loopscope {

/// Gentle hills.
struct Terrain {
    double relief_m = 0;
    double wavelength_m = 300;

    double height_m(const Eigen::Vector2d& place) const;
};

/// What lines one side of a street.
enum class Frontage { open, houses, shops, flats, works, park, wall, rooms, campus, woods };

/// Streets of one seed, length and frontage look alike.
struct Street {
    Eigen::Vector2d from;
    Eigen::Vector2d to;
    Frontage left = Frontage::open;
    Frontage right = Frontage::open;
    int seed = 0;
};

struct Sensor {
    std::string name;
    int beams = 0;
    int columns = 0;
    double lowest_deg = 0;
    double highest_deg = 0;
    double view_deg = 360;  // horizontal, centred on the way ahead
    double range_m = 0;
    double noise_m = 0;
    double height_m = 0;
    int stereo_points =
        0;  // of each keyframe, if it is a stereo camera; its rays are then its pixels

    bool is_stereo() const { return stereo_points > 0; }
    bool is_planar() const { return beams == 1; }
};

struct Waypoint {
    Eigen::Vector2d place;
    double lane_m = 0;  // to the right of the centre line, on the leg that starts here
};

/// A bus that drives beside the sensor for a stretch of the route.
struct Bus {
    double from_m = 0;
    double to_m = 0;
    double left_m = 0;
};

struct DrivePlan {
    std::string name;
    std::string sensor;
    int seed = 0;        // picks the parked cars, the leaves and all noise
    double foliage = 1;  // 1 in full leaf, 0 bare
    double step_m = 2;   // between scans
    double yaw_drift_deg_per_km = 0;
    std::vector<Waypoint> route;
    std::vector<Bus> buses;
    bool has_own_origin = false;  // The written poses start at the origin, as a SLAM run's do.
    bool has_wheel_odometry = false;

    // Only a camera sees these.
    double snow = 0;                   // how far it hides what faces upwards
    Eigen::Vector2d sun_deg{200, 55};  // azimuth and elevation
};

struct Scene {
    std::string text;  // that it was parsed from
    Terrain terrain;
    double ceiling_m =
        0;  // over 0 for a storey of a building, whose corridors the streets then are
    std::vector<Street> streets;
    std::vector<Sensor> sensors;
    std::vector<DrivePlan> drives;

    // An empty name gives the first. These throw UsageError for an unknown one.
    const DrivePlan& drive(std::string_view name) const;
    const Sensor& sensor(std::string_view name) const;
};

/// `file` names the text in messages. Throws InputError.
Scene parse_scene(std::string_view text, const std::filesystem::path& file);

}  // namespace loopscope
