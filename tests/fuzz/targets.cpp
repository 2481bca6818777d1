#include "tests/fuzz/targets.h"

#include <fmt/format.h>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/npy.h"
#include "core/base/text.h"
#include "core/imaging/tensor_file.h"
#include "core/io/bags/bag_metadata.h"
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/io/png.h"
#include "core/io/poses/extrinsic.h"
#include "core/io/poses/file_names.h"
#include "core/io/poses/g2o.h"
#include "core/io/poses/kitti_calibration.h"
#include "core/io/poses/stamps.h"
#include "core/io/reading.h"
#include "core/io/scans/cloud_pieces.h"
#include "core/methods/external/match_list.h"
#include "tests/support/bag_writer.h"
#include "tests/support/npy_bytes.h"
#include "tests/support/scan_writer.h"

namespace loopscope::test {
namespace {

using Seeds = std::vector<std::string>;

const std::string kIdentity = "1 0 0 0 0 1 0 0 0 0 1 0\n";

Cloud small_cloud() {
    Cloud cloud;
    for (int i = 0; i < 60; ++i) {
        const auto turn = static_cast<float>(i) / 10;
        cloud.push_back({9 * std::cos(turn), 7 * std::sin(turn), -1.7F, static_cast<float>(i % 7)});
    }
    return cloud;
}

auto texts(Seeds seeds) {
    return [seeds = std::move(seeds)](const fs::path&) { return seeds; };
}

FuzzTarget scan_target(const std::string& kind, Seeds more = {}) {
    for (const std::string& format : kWrittenScanFormats) {
        if (scan_extension(format) == "." + kind) more.push_back(scan_bytes(small_cloud(), format));
    }
    return {kind, "scan." + kind, [](const fs::path& file) { read_scan(file); },
            texts(std::move(more))};
}

/// The same files as merged clouds, which are read in pieces.
FuzzTarget cloud_target(const std::string& kind) {
    const auto read = [kind](const fs::path& file) {
        read_cloud_pieces({file}, kind,
                          [](const Cloud& /*piece*/, double /*share*/) { return true; });
    };
    return {"merged_" + kind, "scan." + kind, read, scan_target(kind).seeds};
}

void read_whole_drive(const DriveSource& source) {
    const Drive drive = read_drive(source);
    for (std::size_t scan = 0;
         scan < std::min<std::size_t>(drive.scans.size(), 4) && drive.recording; ++scan)
        read_scan(drive, scan);
}

std::vector<BagMessage> messages(bool cdr) {
    const Messages make{cdr};
    const Cloud points = {{1, 2, 3, 4}, {5, 6, 7, 8}};
    const Pose pose = to_pose({1, 2, 30});
    return {make.tf("/tf_static", 1, {{"base_link", "lidar", pose}}),
            make.tf("/tf", 1, {{"odom", "base_link", pose}}),
            make.pose("/pose", 1, {"map", "", pose}),
            make.cloud("/points", 2, "lidar", points),
            make.odd_cloud("/points", 3, points),
            make.sweep("/rear", 3, "base_link", points, {0, 50'000'000}),
            make.fix("/fix", 1, {48, 9, 300}, 0, 2),
            make.fix("/fix", 9, {48.0001, 9, 300}),
            make.livox("/livox", 3, points),
            make.laser("/scan", 4, "lidar", {1, 2, 3}),
            make.laser("/echoes", 4, "lidar", {1, 2, 3}, 2),
            make.pose("/pose", 9, {"map", "", pose * pose}),
            make.tf("/tf", 9, {{"odom", "base_link", pose * pose}})};
}

void read_bag(const fs::path& file) {
    read_whole_drive({file});
    read_whole_drive({.path = file, .topic = "/livox", .pose_topic = "tf"});
    read_whole_drive({.path = file, .topic = "/points,/rear", .pose_topic = "/fix"});
    for (const char* topic : {"/scan", "/echoes"}) read_whole_drive({.path = file, .topic = topic});
}

/// A file within a drive whose other files are sound.
FuzzTarget part_of_drive(std::string name, const std::string& file_name,
                         std::vector<std::pair<std::string, std::string>> others, Seeds seeds) {
    const auto read = [=](const fs::path& file) {
        const fs::path drive = file.native().substr(0, file.native().size() - file_name.size());
        for (const auto& [other, content] : others) {
            fs::create_directories((drive / other).parent_path());
            if (!fs::exists(drive / other)) write_new_file(drive / other, content);
        }
        read_whole_drive({drive});
    };
    return {std::move(name), file_name, read, texts(std::move(seeds))};
}

/// What SLAM systems and data sets write beside their scans.
std::vector<FuzzTarget> companion_targets() {
    const std::string scan = scan_bytes(small_cloud(), "pcd");
    return {
        part_of_drive("glim", "000000/data.txt",
                      {{"000000/points_compact.bin", scan_bytes(small_cloud(), "float32-xyz")}},
                      {"id: 0\nT_world_origin:\n" + kIdentity + "0 0 0 1\nframe_0\nstamp: 16.5\n"}),
        part_of_drive("lio_sam", "transformations.pcd",
                      {{"scans/0.pcd", scan}, {"scans/1.pcd", scan}},
                      {lio_sam_poses({Pose::Identity(), to_pose({1, 2, 30})}, 1.6e9, 0.5),
                       "FIELDS x y z roll pitch yaw time\nSIZE 4 4 4 4 4 4 8\nTYPE F F F F F F F\n"
                       "POINTS 2\nDATA ascii\n1 2 3 0 0 1 5\n2 2 3 0 0 1 6\n"}),
        part_of_drive(
            "pose_array", "poses.npy", {{"0.pcd", scan}},
            {npy_bytes<double>("'<f8'", "(1, 3, 4)", {1, 0, 0, 5, 0, 1, 0, 6, 0, 0, 1, 7})}),
        part_of_drive("kitti_360", "calibration/calib_cam_to_pose.txt",
                      {{"data_3d_raw/a/velodyne_points/data/0.pcd", scan},
                       {"data_poses/a/poses.txt", "0 " + kIdentity},
                       {"calibration/calib_cam_to_velo.txt", kIdentity}},
                      {"image_00: " + kIdentity}),
        part_of_drive(
            "named_poses", "poses.txt", {{"patches/0.pcd", scan}, {"patches/1.pcd", scan}},
            {"1.pcd 1 2 3 1 0 0 0\n0.pcd 0 2 3 1 0 0 0\n",
             "time,lat,lon,alt,status,hacc\n1,48.1,9.2,\"1,200.5\",0,0.5\n2,,,,-1,0\n3,48.1001,9.2,"
             "1200,2,0.1\n",
             "t x y z Yaw Deg\n2020-09-13T12:26:40Z 1 2 3 90\n2020-09-13T12:26:41Z 2 2 3 91\n"}),
        {"metadata", "metadata.yaml", [](const fs::path& file) { read_part_names(file); },
         texts({"rosbag2_bagfile_information:\n  relative_file_paths:\n  - 'a_0.db3'\n  b: [1, {c: "
                "d}]\n",
                "rosbag2_bagfile_information: {relative_file_paths: [\"a/b.mcap\", c.mcap]}"})},
        {"file_names", "names.txt",
         [](const fs::path& file) {
             const std::string text = read_text(file);
             const std::vector<std::string_view> words = split_words(text);
             const std::vector<fs::path> names(words.begin(), words.end());
             if (stamps_in_names(names).empty() && numbers_in_names(names).empty())
                 throw InputError(file, "has names with neither times nor numbers.");
         },
         texts({"a_1600000000_5.pcd a_1600000001_250000000.pcd", "7.5.bin 8.25.bin",
                "s1.ply s2.ply", "2020-09-13T12:26:40.5+02:00.pcd 2020-09-13T12:26:41Z.pcd"})},
    };
}

std::vector<FuzzTarget> text_targets() {
    const std::string scan = scan_bytes(small_cloud(), "pcd");
    const std::string oxts = "49.01 8.43 116.4 0.03 0.009 -2.6 1 2\n";
    std::string keyframes;
    for (int id = 0; id < 34; ++id)
        keyframes += fmt::format("{0} 1 0 0 0 0 1 0 0 0 0 1 -{0}\n", id);
    const std::string log =
        "PARAM laser_front_laser_resolution 45 nohost 0\nFLASER 5 1 2 3 2 81.9 0 0 0 0 0 0 7.5 b "
        "0.1\n"
        "ODOM 1 0 0 0 0 0 7.6 b 0.2\nFLASER 5 1 2 2 2 81.9 1 0 0.1 1 0 0.1 7.7 b 0.3\n";
    return {
        {"carmen", "a.clf", [](const fs::path& file) { read_whole_drive({file}); },
         texts({log, compress(log, "gzip"), compress(log, "bz2"),
                "ROBOTLASER1 0 -1.5 3 1 30 0.01 0 3 1 2 3 3 7 8 9 0 0 0 0 0 0 1 0 0.5 0.4 9 7.5 b "
                "0\n"})},
        part_of_drive(
            "trajectory", "poses.txt", {{"1600000001.pcd", scan}, {"1600000002.pcd", scan}},
            {kIdentity + kIdentity,
             "1600000001 1 2 3 0 0 0 1\n1600000001.5 1 2 3 0 0 0 1\n1600000002 2 2 3 0 0 1 0\n",
             "time [ms];lat;lon;Yaw_deg\n1600000001000;49,1;8,4;90\n1600000002000;49,2;8,4;80\n",
             "sec,nsec,northing,easting,down,roll,pitch,yaw\n1600000001,5,1,2,3,0,0,1\n",
             "1 0 0 5\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 5\n0 1 0 0\n0 0 1 0\n0 0 0 1\n",
             "1 2 3 1 0 0 0\n1 2 4 1 0 0 0\n",
             "0 1 2 3 0 0 1.5 7158.4\n1 2 2 3 0 0 1.5 7158.5\n2 3 2 3 0 0 1.",
             "1600000001 5 1 2 3 0 0 0 1\n1600000002 7 2 2 3 0 0 0 1\n",
             "id,stamp_s,stamp_ns,x,y,remark\n0,1600000002,0,1.5,2,\n1,1600000001,0,1,2,a\n",
             "2020-09-13 12:26:41 1 2 3 0 0 0 1\n2020-09-13 12:26:42.0 2 2 3 0 0 0 1\n"}),
        part_of_drive("hdl", "000000/data", {{"000000/cloud.pcd", scan}},
                      {"stamp 16 5\nestimate\n" + kIdentity + "0 0 0 1\nodom\n" + kIdentity +
                       "0 0 0 1\nid 3\n"}),
        part_of_drive("oxts", "oxts/data/0.txt", {{"velodyne_points/data/0.pcd", scan}}, {oxts}),
        part_of_drive("stereo", "poses_history_file.txt",
                      {{"pts_history_file.txt", "3 1 2 3 40\n"}}, {keyframes}),
        {"g2o", "graph.g2o",
         [](const fs::path& file) {
             read_trajectory(file);
             read_g2o_edges(file);
         },
         texts({"VERTEX_SE3:QUAT 0 1 2 3 0 0 0 1\nVERTEX_SE2 1 1 2 3\nEDGE_SE3:QUAT 0 1 1 2 3 0 0 "
                "0 1\nEDGE_SE2 0 1 1 2 3\n"})},
        {"calibration", "calib.txt",
         [](const fs::path& file) {
             parse_extrinsic(file);
             read_rotation_and_translation(file);
         },
         texts({"Tr: " + kIdentity + "R: 1 0 0 0 1 0 0 0 1\nT: 1 2 3\n", "1 2 3 0 0 90\n"})},
        {"times", "times.txt", [](const fs::path& file) { read_stamps(file); },
         texts({"0\n1.03e-01\n0,2\n", "16 5000000\n17 2000\n",
                "2011-09-26 13:02:25.964389445\n2011-09-26T15:02:26+02:00\n",
                std::string("\xFF\xFE"
                            "1\0\r\0\n\0",
                            8)})},
        {"matches", "matches.csv", [](const fs::path& file) { read_match_list(file); },
         texts({"query,match,distance,x,y,yaw_deg\n420,87,0.1,1,2,30\n421,88,0.2,,,\n"})},
    };
}

}  // namespace

const std::vector<FuzzTarget>& fuzz_targets() {
    static const std::vector<FuzzTarget> kTargets = [] {
        const std::string compressed_pcd =
            "FIELDS x y z\nSIZE 1 1 1\nTYPE U I U\nWIDTH 2\nHEIGHT 1\nDATA binary_compressed\n" +
            std::string("\7\0\0\0\6\0\0\0\5abcdef", 15);
        const std::string listed_ply =
            "ply\nformat binary_little_endian 1.0\nelement a 1\nproperty list uchar uchar "
            "b\nelement vertex 1\n"
            "property uchar x\nproperty list uchar uchar c\nproperty uchar y\nproperty uchar "
            "z\nend_header\n\1ab\2cdef";
        std::vector<FuzzTarget> targets = text_targets();
        std::ranges::copy(companion_targets(), std::back_inserter(targets));
        targets.insert(targets.end(),
                       {scan_target("bin"), scan_target("pcd", {compressed_pcd}),
                        scan_target("ply", {listed_ply}),
                        scan_target("las", {las_bytes(small_cloud(), 6, {3e5, 4e6, 0})}),
                        scan_target("npy"), scan_target("xyz"), scan_target("cdr"),
                        cloud_target("pcd"), cloud_target("ply"), cloud_target("las")});
        targets.push_back(
            {"ros1", "a.bag", read_bag,
             texts({ros1_bag(messages(false), "none"), ros1_bag(messages(false), "lz4"),
                    ros1_bag(messages(false), "bz2")})});
        targets.push_back(
            {"mcap", "a.mcap", read_bag,
             texts({mcap(messages(true), ""), mcap(messages(true), "zstd"),
                    mcap(messages(true), "unchunked"), mcap(messages(true), "message"),
                    mcap(messages(true), "", "later")})});
        targets.push_back(part_of_drive("bag_parts", "b.mcap",
                                        {{"a.mcap", mcap(messages(true), "")}},
                                        {mcap(messages(true), "lz4"), mcap(messages(true), "")}));
        targets.push_back({"sqlite", "a.db3", read_bag, [](const fs::path& folder) {
                               write_sqlite_bag(folder / "seed.db3", messages(true));
                               return Seeds{read_file(folder / "seed.db3")};
                           }});
        targets.push_back(
            {"tensors", "a.safetensors", [](const fs::path& file) { read_safetensors(file); },
             texts({to_safetensors({{{"format", "x"}}, {{"words", Image::Ones(2, 3)}}})})});
        return targets;
    }();
    return kTargets;
}

}  // namespace loopscope::test
