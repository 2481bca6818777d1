#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/io/layouts/recording.h"

namespace loopscope {

constexpr std::string_view kStereoPoseFile = "poses_history_file.txt";
constexpr std::string_view kStereoPointFile = "pts_history_file.txt";

/// What a layout is asked to recognise.
struct Opening {
    std::filesystem::path path;  // absolute; it exists
    const DriveSource& source;
    Job& job;
};

/// A way of arranging a drive in folders or in a file.
struct Layout {
    std::string name;  // for --format
    std::string description;

    /// None if the path is not in this layout.
    std::optional<Recording> (*locate)(const Opening& opening);

    /// A stereo odometry has no scans until they are imitated from its points.
    bool is_stereo = false;
};

std::optional<Recording> locate_bag(const Opening& opening);
std::optional<Recording> locate_carmen(const Opening& opening);
std::optional<Recording> locate_kitti(const Opening& opening);
std::optional<Recording> locate_kitti_raw(const Opening& opening);
std::optional<Recording> locate_kitti_360(const Opening& opening);
std::optional<Recording> locate_newer_college(const Opening& opening);
std::optional<Recording> locate_helipr(const Opening& opening);
std::optional<Recording> locate_mulran(const Opening& opening);
std::optional<Recording> locate_nclt(const Opening& opening);
std::optional<Recording> locate_oxford(const Opening& opening);
std::optional<Recording> locate_pointnetvlad(const Opening& opening);
std::optional<Recording> locate_slam_dump(const Opening& opening);
std::optional<Recording> locate_hdl_graph_slam(const Opening& opening);
std::optional<Recording> locate_hba(const Opening& opening);
std::optional<Recording> locate_glim(const Opening& opening);
std::optional<Recording> locate_kiss_slam(const Opening& opening);
std::optional<Recording> locate_lio_sam(const Opening& opening);
std::optional<Recording> locate_stereo_odometry(const Opening& opening);
std::optional<Recording> locate_scan_folder(const Opening& opening);
std::optional<Recording> locate_image_folder(const Opening& opening);
std::optional<Recording> locate_bag_folder(const Opening& opening);

/// The layouts are tried in this order.
inline const std::vector<Layout> kLayouts = {
    {"bag", "ROS 1 bag, ROS 2 bag or MCAP file", locate_bag},
    {"carmen", "CARMEN log of a 2-D LiDAR", locate_carmen},
    {"helipr", "HeLiPR sequence", locate_helipr},
    {"kitti", "KITTI odometry sequence", locate_kitti},
    {"kitti-360", "KITTI-360 drive", locate_kitti_360},
    {"kitti-raw", "KITTI raw drive", locate_kitti_raw},
    {"mulran", "MulRan sequence", locate_mulran},
    {"nclt", "NCLT session", locate_nclt},
    {"newer-college", "Newer College experiment", locate_newer_college},
    {"oxford", "Oxford Radar RobotCar traversal", locate_oxford},
    {"pointnetvlad", "PointNetVLAD submaps", locate_pointnetvlad},
    {"slam-dump", "SC-LIO-SAM, SC-A-LOAM or FAST_LIO_SLAM dump", locate_slam_dump},
    {"hdl-graph-slam", "hdl_graph_slam or interactive_slam dump", locate_hdl_graph_slam},
    {"hba", "HBA folder", locate_hba},
    {"glim", "GLIM dump", locate_glim},
    {"kiss-slam", "KISS-SLAM output", locate_kiss_slam},
    {"lio-sam", "LIO-SAM save with keyframes", locate_lio_sam},
    {"stereo-odometry", "stereo odometry's output", locate_stereo_odometry, true},
    {"scans", "folder of scans", locate_scan_folder},
    {"bev-images", "folder of bird's-eye images", locate_image_folder},
    {"bag-folder", "folder with the parts of one bag", locate_bag_folder},
};

/// Returns null if no layout has this name.
const Layout* find_layout(std::string_view name);

/// Whether the file holds a whole drive: a bag by its name, or a CARMEN log by its content.
bool is_drive_file(const std::filesystem::path& file);

// For the layouts themselves.

bool is_carmen_log(const std::filesystem::path& file);

/// The folder, or the one above it if it has one of these names, in any letter case.
std::filesystem::path above_if_named(const std::filesystem::path& folder,
                                     std::initializer_list<std::string_view> names);

/// The wanted topic in any letter case and with or without its first slash, or else the first.
/// Throws InputError if it is not offered.
TopicChoice choose_topic(std::vector<std::string> offered, const std::string& wanted,
                         std::string_view kind, const std::filesystem::path& path);

/// Says that a system's output holds merged clouds, and how to work on its single scans.
std::string merged_scans_warning(const std::filesystem::path& folder, std::string_view clouds,
                                 std::string_view trajectory_name);

/// Finds the pose, odometry, time and calibration files of a folder by their names. `drive_name`
/// picks among the files of a folder that holds several drives.
void find_companions(const std::filesystem::path& folder, Recording& recording,
                     std::string_view drive_name = {});

/// Warns of the parts of a recording that could not be read. Throws the first failure as InputError
/// if no scan is left.
void report_left_out(const std::vector<std::string>& failures, std::string_view noun,
                     Recording& recording);

}  // namespace loopscope
