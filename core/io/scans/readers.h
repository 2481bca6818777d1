#pragma once

#include "core/io/scans/point_records.h"

namespace loopscope {

// Each gives all points as stored, invalid ones too, and throws InputError.

/// ascii, binary or binary_compressed.
Cloud read_pcd(const ScanFile& file);

/// The vertices of an ascii or binary PLY file.
Cloud read_ply(const ScanFile& file);

/// LAS 1.0 to 1.4, in any point format, but not compressed.
Cloud read_las(const ScanFile& file);

/// The median of each coordinate. Many writers leave the header's bounds empty.
Eigen::Vector3d middle_of_las(const std::filesystem::path& file);

/// An array with a row for each point: x, y, z and perhaps intensity.
Cloud read_npy_points(const ScanFile& file);

/// A line for each point: x, y, z and perhaps intensity, or the columns that a header names.
Cloud read_xyz_text(const ScanFile& file);

/// A bird's-eye density image (sensor in the middle, forward up): a pixel of value v > 0 becomes a
/// column of max(1, round(v / 25.5)) points, one pixel apart from z = 0.
Cloud read_bev_image(const ScanFile& file);

/// One bare PointCloud2 message of ROS 2.
Cloud read_cdr_cloud(const ScanFile& file);

// The data sets below do not store x forward, y left and z up. Their readers turn the points so.

Cloud read_nclt_bin(const ScanFile& file);
Cloud read_oxford_bin(const ScanFile& file);
Cloud read_oxford_png(const ScanFile& file);

/// Their true size is not stored, so submaps are all scaled by kSubmapScaleM.
Cloud read_pointnetvlad_bin(const ScanFile& file);
constexpr float kSubmapScaleM = 25;

constexpr int kOxfordImageRows = 106;

}  // namespace loopscope
