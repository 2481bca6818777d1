#include "tests/support/layout_writer.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/base/files.h"
#include "core/io/poses/trajectory_file.h"
#include "core/simulation/simulator.h"
#include "tests/support/bag_writer.h"
#include "tests/support/scan_writer.h"
#include "tests/support/scenes.h"

namespace loopscope::test {
namespace {

constexpr std::int64_t kStepNs = 250'000'000;

Pose mounted(const Eigen::Vector3d& place, double roll, double pitch, double yaw) {
    using Eigen::AngleAxisd;
    using Eigen::Vector3d;
    return Eigen::Translation3d(place) * AngleAxisd(yaw, Vector3d::UnitZ()) *
           AngleAxisd(pitch, Vector3d::UnitY()) * AngleAxisd(roll, Vector3d::UnitX());
}

const Pose kFlip = mounted({0, 0, 0}, kPi, 0, 0);
const Pose kInUtm = mounted({345'678.9, 4'040'123.4, 19}, 0, 0, 0);

std::string roll_pitch_yaw(const Pose& pose, const char* separator) {
    return fmt::format("{1}{0}{2}{0}{3}", separator, std::atan2(pose(2, 1), pose(2, 2)),
                       -std::asin(pose(2, 0)), std::atan2(pose(1, 0), pose(0, 0)));
}

std::string matrix_rows(const Pose& pose) {
    std::string text;
    for (int row = 0; row < 4; ++row)
        text +=
            fmt::format("{} {} {} {}\n", pose(row, 0), pose(row, 1), pose(row, 2), pose(row, 3));
    return text;
}

class Files {
public:
    using OfScan = std::function<std::string(std::size_t scan, const Pose& pose)>;

    Files(const PlainDrive& drive, fs::path folder) : drive(drive), folder(std::move(folder)) {}

    void write(const fs::path& name, const std::string& content) const {
        fs::create_directories((folder / name).parent_path());
        write_new_file(folder / name, content);
    }

    /// `pattern` takes the scan's number, and its stamp in ns and in µs.
    void each(const std::string& pattern, const OfScan& content) const {
        for (std::size_t scan = 0; scan < drive.scans.size(); ++scan)
            write(fmt::format(fmt::runtime(pattern), scan, stamp_of_scan(scan),
                              stamp_of_scan(scan) / 1000),
                  content(scan, drive.poses[scan]));
    }

    void scans(const std::string& pattern, const std::string& format) const {
        each(pattern + scan_extension(format),
             [&](std::size_t scan, const Pose&) { return scan_bytes(drive.scans[scan], format); });
    }

    void table(const fs::path& name, std::string text, const OfScan& row) const {
        for (std::size_t scan = 0; scan < drive.scans.size(); ++scan)
            text += row(scan, drive.poses[scan]);
        write(name, text);
    }

    /// Two poses for each scan, 20 ms before and after it and equally far to either side.
    void timed_table(const fs::path& name, const std::string& heading,
                     const std::function<std::string(std::int64_t, const Pose&)>& row) const {
        table(name, heading, [&](std::size_t scan, const Pose& pose) {
            return row(stamp_of_scan(scan) - 20'000'000, pose * to_pose({-0.2, 0, 0})) +
                   row(stamp_of_scan(scan) + 20'000'000, pose * to_pose({0.2, 0, 0}));
        });
    }

    const PlainDrive& drive;
    fs::path folder;
};

void write_kitti(const Files& files) {
    const Pose T_camera_lidar =
        mounted({-0.01, -0.05, -0.29}, kPi / 2 + 0.007, -kPi / 2 + 0.008, 0);
    files.scans("sequences/05/velodyne/{0:06}", "kitti");
    files.write("sequences/05/calib.txt", "Tr: " + to_kitti_row(T_camera_lidar));
    files.table("poses/05.txt", "", [&](std::size_t, const Pose& pose) {
        return to_kitti_row(T_camera_lidar * pose * T_camera_lidar.inverse());
    });
}

void write_kitti_raw(const Files& files) {
    files.scans("velodyne_points/data/{0:010}", "kitti");
    files.table("velodyne_points/timestamps.txt", "", [](std::size_t scan, const Pose&) {
        return fmt::format("2011-09-26 13:{:02}:{:012.9f}\n", scan / 240,
                           0.25 * static_cast<double>(scan % 240));
    });
    files.write("calib_imu_to_velo.txt",
                "calib_time: 25-May-2012 16:47:16\nR: 0 -1 0 1 0 0 0 0 1\nT: -0.8 0.3 -0.7\n");
    files.each("oxts/data/{0:010}.txt", [](std::size_t, const Pose& lidar) {
        const Pose imu = lidar * mounted({-0.8, 0.3, -0.7}, 0, 0, kPi / 2);
        const double scale_m = 6'378'137 * std::cos(to_radians(49));
        const double north = std::log(std::tan(to_radians(45 + 49.0 / 2))) + imu(1, 3) / scale_m;
        return fmt::format(
            "{} {} {} {} 0 0 4 10\n", to_degrees(2 * std::atan(std::exp(north))) - 90,
            8.4 + to_degrees(imu(0, 3) / scale_m), imu(2, 3), roll_pitch_yaw(imu, " "));
    });
}

void write_mulran(const Files& files) {
    const Pose T_base_lidar = mounted({1.7042, -0.021, 1.8047}, to_radians(0.0001),
                                      to_radians(0.0003), to_radians(179.6654));
    files.scans("sensor_data/Ouster/{1}", "kitti");
    files.timed_table("global_pose.csv", "", [&](std::int64_t stamp_ns, const Pose& pose) {
        std::string row =
            fmt::format("{} {}", stamp_ns, to_kitti_row(kInUtm * pose * T_base_lidar.inverse()));
        std::ranges::replace(row, ' ', ',');
        return row;
    });
}

void write_nclt(const Files& files) {
    files.scans("velodyne_sync/{2}", "nclt");
    files.timed_table("groundtruth_2012-01-15.csv",
                      fmt::format("{},nan,nan,nan,nan,nan,nan\n", stamp_of_scan(0) / 1000 - 90'000),
                      [](std::int64_t stamp_ns, const Pose& upright) {
                          const Pose pose = kFlip * upright * kFlip;
                          return fmt::format("{},{},{},{},{}\n", stamp_ns / 1000, pose(0, 3),
                                             pose(1, 3), pose(2, 3), roll_pitch_yaw(pose, ","));
                      });
}

/// Each sensor has half of the points.
void write_oxford(const Files& files, const std::string& sensors) {
    const Pose T_lidar_upright = mounted({0, 0, 0}, 0, kPi, 0);
    const Pose T_vehicle_left =
        mounted({-0.60072, -0.34077, -0.26837}, -0.0053948, -0.041998, -3.1337) * T_lidar_upright;
    const Pose T_vehicle_right =
        mounted({-0.61153, 0.55676, -0.27023}, 0.0027052, -0.041999, -3.1357) * T_lidar_upright;
    const Pose T_scan_ins = (sensors == "right" ? T_vehicle_right : T_vehicle_left).inverse() *
                            mounted({-1.7132, 0.1181, 1.1948}, -0.0125, 0.04, 0.005);
    if (sensors != "both") files.scans("velodyne_" + sensors + "/{2}", "oxford");
    for (std::size_t scan = 0; sensors == "both" && scan < files.drive.scans.size(); ++scan) {
        const Cloud& cloud = files.drive.scans[scan];
        const auto middle = cloud.begin() + std::ssize(cloud) / 2;
        files.write(fmt::format("velodyne_left/{}.bin", stamp_of_scan(scan) / 1000),
                    scan_bytes({cloud.begin(), middle}, "oxford"));
        files.write(fmt::format("velodyne_right/{}.bin", stamp_of_scan(scan) / 1000 - 9000),
                    scan_bytes(transformed({middle, cloud.end()},
                                           T_vehicle_right.inverse() * T_vehicle_left),
                               "oxford"));
    }
    files.timed_table(
        "gps/ins.csv",
        "timestamp,ins_status,latitude,longitude,altitude,northing,easting,down,utm_zone,velocity_"
        "north,velocity_east,velocity_down,roll,pitch,yaw\n",
        [&](std::int64_t stamp_ns, const Pose& pose) {
            const Pose ins = mounted({0, 0, 0}, kPi, 0, kPi / 2) * kInUtm * pose * T_scan_ins;
            return fmt::format("{},INS_SOLUTION_GOOD,51.7,-1.2,110.5,{},{},{},30U,0.1,0.2,0.0,{}\n",
                               stamp_ns / 1000, ins(0, 3), ins(1, 3), ins(2, 3),
                               roll_pitch_yaw(ins, ","));
        });
}

void write_pointnetvlad(const Files& files) {
    files.scans("pointcloud_20m/{2}", "pointnetvlad");
    files.table("pointcloud_locations_20m.csv", "timestamp,northing,easting\n",
                [](std::size_t scan, const Pose& pose) {
                    return fmt::format("{},{},{}\n", stamp_of_scan(scan) / 1000,
                                       (kInUtm * pose)(1, 3), (kInUtm * pose)(0, 3));
                });
}

void write_hdl(const Files& files) {
    files.scans("{0:06}/cloud", "pcd");
    files.each("{0:06}/data", [](std::size_t scan, const Pose& pose) {
        return fmt::format("stamp {} {}\nestimate\n{}odom\n{}accum_distance 3\nid {}\n",
                           stamp_of_scan(scan) / 1'000'000'000, stamp_of_scan(scan) % 1'000'000'000,
                           matrix_rows(pose), matrix_rows(kInUtm * pose), scan + 2);
    });
}

void write_dump(const Files& files, const std::string& layout) {
    const auto w_first = [](const Pose& pose, const char* gap) {
        const Eigen::Quaterniond turn(pose.linear());
        return fmt::format("{}", fmt::join(std::array{pose(0, 3), pose(1, 3), pose(2, 3), turn.w(),
                                                      turn.x(), turn.y(), turn.z()},
                                           gap));
    };
    if (layout == "slam-dump") {
        files.scans("Scans/{0:06}", "pcd");
        files.table("optimized_poses.txt", "",
                    [](std::size_t, const Pose& pose) { return to_kitti_row(pose); });
    } else if (layout == "hba") {
        files.scans("pcd/{0}", "pcd");
        files.table("pose.json", "",
                    [&](std::size_t, const Pose& pose) { return w_first(pose, " ") + "\n"; });
    } else if (layout == "scans-ply-euroc") {
        files.scans("{1}", "ply");
        files.timed_table("groundtruth.csv",
                          "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x "
                          "[],q_RS_y [],q_RS_z [],v_RS_R_x [m s^-1]\n",
                          [&](std::int64_t stamp_ns, const Pose& pose) {
                              return fmt::format("{},{},0.5\n", stamp_ns, w_first(pose, ","));
                          });
    } else if (layout == "scans-npy-g2o") {
        files.scans("clouds/{0}", "npy");
        files.table("graph.g2o", "", [](std::size_t scan, const Pose& pose) {
            return fmt::format("VERTEX_SE3:QUAT {} {}\n", scan, to_place_and_quaternion(pose));
        });
    } else if (layout == "scans-xyz-balm") {
        files.scans("full{0}", "xyz");
        files.table("alidarPose.csv", "",
                    [](std::size_t, const Pose& pose) { return matrix_rows(pose); });
    } else {
        files.each("samples/n015__LIDAR_TOP__{2}.pcd.bin", [&](std::size_t scan, const Pose&) {
            return scan_bytes(files.drive.scans[scan], "nuscenes");
        });
        files.timed_table("trajectory.tum", "", tum_row);
    }
}

/// The last word of the layout's name says where the poses are.
std::vector<BagMessage> messages_of(const PlainDrive& drive, const std::string& layout) {
    const Messages make{!layout.starts_with("bag-ros1")};
    const Pose T_base_lidar = mounted({0.5, -0.1, 1.2}, 0, 0.02, 1);
    const Pose T_map_odom = mounted({3, 4, 0}, 0, 0, 0.5);
    std::vector<BagMessage> messages = {
        make.tf("/tf_static", stamp_of_scan(0), {{"base_link", "lidar", T_base_lidar}})};
    for (std::size_t scan = 0; scan < drive.scans.size(); ++scan) {
        const std::int64_t stamp_ns = stamp_of_scan(scan);
        const Cloud& cloud = drive.scans[scan];
        for (const int side : {-1, 1}) {
            const std::int64_t time_ns = stamp_ns + std::int64_t{20'000'000} * side;
            const Pose T_map_base =
                drive.poses[scan] * to_pose({0.2 * side, 0, 0}) * T_base_lidar.inverse();
            if (layout.ends_with("-odometry"))
                messages.push_back(
                    make.pose("/ground_truth", time_ns, {"map", "base_link", T_map_base}));
            if (layout.ends_with("-pose") || layout.ends_with("-livox"))
                messages.push_back(make.pose("/pose", time_ns, {"map", "", T_map_base}));
            if (layout.ends_with("-world"))
                messages.push_back(
                    make.pose("/mapped", time_ns, {"map", "lidar", T_map_base * T_base_lidar}));
            if (layout.ends_with("-tf"))
                messages.push_back(
                    make.tf("/tf", time_ns,
                            {{"map", "odom", T_map_odom},
                             {"odom", "base_link", T_map_odom.inverse() * T_map_base}}));
        }
        messages.push_back(layout.ends_with("-livox") ? make.livox("/livox/lidar", stamp_ns, cloud)
                           : layout.ends_with("-world")
                               ? make.cloud("/cloud_registered", stamp_ns, "map",
                                            transformed(cloud, drive.poses[scan]))
                               : make.cloud("/points", stamp_ns, "lidar", cloud));
    }
    return messages;
}

DriveSource write_bag(const Files& files, const std::string& layout) {
    const std::vector<BagMessage> messages = messages_of(files.drive, layout);
    const std::string compression = layout.substr(9, layout.rfind('-') - 9);
    if (layout.starts_with("bag-ros2")) {
        const auto middle = messages.begin() + std::ssize(messages) / 2;
        write_sqlite_bag(files.folder / "part_0.db3", {messages.begin(), middle},
                         compression == "zstd");
        write_sqlite_bag(files.folder / "part_1.db3", {middle, messages.end()},
                         compression == "zstd");
        files.write(
            "metadata.yaml",
            "rosbag2_bagfile_information:\n  relative_file_paths: [part_0.db3, part_1.db3]\n");
        return {files.folder};
    }
    const bool is_ros1 = layout.starts_with("bag-ros1");
    DriveSource source{files.folder / (is_ros1 ? "drive.bag" : "drive.mcap")};
    files.write(source.path,
                is_ros1 ? ros1_bag(messages, compression) : mcap(messages, compression));
    if (layout.ends_with("-file"))
        files.timed_table(source.poses = files.folder / "own.tum", "", tum_row);
    return source;
}

}  // namespace

const std::vector<std::string> kWrittenLayouts = {"kitti",
                                                  "kitti-raw",
                                                  "mulran",
                                                  "nclt",
                                                  "oxford-left",
                                                  "oxford-right",
                                                  "oxford-both",
                                                  "pointnetvlad",
                                                  "helipr",
                                                  "slam-dump",
                                                  "hdl-graph-slam",
                                                  "hba",
                                                  "scans-ply-euroc",
                                                  "scans-npy-g2o",
                                                  "scans-xyz-balm",
                                                  "scans-nuscenes-tum",
                                                  "bag-ros1-none-odometry",
                                                  "bag-ros1-bz2-tf",
                                                  "bag-ros1-lz4-livox",
                                                  "bag-ros2-none-tf",
                                                  "bag-ros2-zstd-pose",
                                                  "bag-mcap-zstd-odometry",
                                                  "bag-mcap-lz4-livox",
                                                  "bag-mcap-lz4-world",
                                                  "bag-mcap-unchunked-file"};

std::int64_t stamp_of_scan(std::size_t scan) {
    return 1'700'000'000'123'456'000 + kStepNs * static_cast<std::int64_t>(scan);
}

std::string tum_row(std::int64_t stamp_ns, const Pose& pose) {
    return fmt::format("{}.{:09} {}\n", stamp_ns / 1'000'000'000, stamp_ns % 1'000'000'000,
                       to_place_and_quaternion(pose));
}

const PlainDrive& plain_lap() {
    static const PlainDrive kLap = [] {
        const Scene scene = parse_scene(kBlockScene, "block.toml");
        const Simulator simulator(scene, scene.drive("lap"), scene.sensor("small"));
        PlainDrive drive{.poses = simulator.poses()};
        const auto on_grid = [](float metres) { return std::round(200 * metres) / 200; };
        for (std::size_t scan = 0; scan < drive.poses.size(); ++scan) {
            for (Point& point : drive.scans.emplace_back(simulator.scan(scan)))
                point = {on_grid(point.x), on_grid(point.y), on_grid(point.z),
                         std::round(255 * point.intensity)};
        }
        return drive;
    }();
    return kLap;
}

DriveSource write_layout(const PlainDrive& drive, const std::string& layout,
                         const fs::path& folder) {
    const Files files(drive, folder);
    if (layout.starts_with("bag")) return write_bag(files, layout);
    if (layout.starts_with("oxford")) {
        write_oxford(files, layout.substr(7));
        return {.path = folder, .topic = layout.ends_with("both") ? "both" : ""};
    }
    const std::map<std::string, void (*)(const Files&)> writers = {
        {"kitti", write_kitti},
        {"kitti-raw", write_kitti_raw},
        {"mulran", write_mulran},
        {"nclt", write_nclt},
        {"pointnetvlad", write_pointnetvlad},
        {"hdl-graph-slam", write_hdl}};
    if (writers.contains(layout)) {
        writers.at(layout)(files);
    } else if (layout == "helipr") {
        files.scans("LiDAR/Aeva/{1}", "helipr-aeva");
        files.timed_table(
            "LiDAR_GT/global_Aeva_gt.txt", "", [](std::int64_t stamp_ns, const Pose& pose) {
                return fmt::format("{} {}\n", stamp_ns, to_place_and_quaternion(kInUtm * pose));
            });
    } else {
        write_dump(files, layout);
    }
    return {.path = folder, .poses = layout.ends_with("g2o") ? folder / "graph.g2o" : ""};
}

}  // namespace loopscope::test
