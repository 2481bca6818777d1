#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/geometry/cloud.h"
#include "core/imaging/image.h"
#include "core/imaging/palette.h"

namespace loopscope {

struct Quantity {
    std::string label;
    std::string unit;

    /// "range (m)".
    std::string title() const { return unit.empty() ? label : label + " (" + unit + ")"; }
};

/// What the cells along one side of an image stand for.
struct Axis {
    Quantity quantity;
    double from = 0;  // at the outer edge of the first cell
    double to = 1;    // and of the last

    Axis reversed() const { return {quantity, to, from}; }

    /// Makes the axis of `count` samples at first, first + step, …, each in the middle of its cell.
    static Axis of_samples(Quantity quantity, double first, double step, Eigen::Index count) {
        return {std::move(quantity), first - step / 2,
                first + step * (static_cast<double>(count) - 0.5)};
    }
};

/// Which points of the prepared scan a cell covers.
enum class Footprint {
    none,
    cartesian,  // rows are x and columns y, in metres
    polar,      // rows are range in metres and columns azimuth in degrees
    line  // the line x·cos θ + y·sin θ = τ; rows are θ in degrees and columns τ in metres
};

struct TraceLayer {
    std::string name;
    Image pixels;
};

/// A line over an image, through (row, column) coordinates.
struct TraceStroke {
    Cloud2 points;
    std::string label;  // at its end
};

/// The frequencies of an image whose magnitudes a descriptor keeps, as shares of the highest.
struct KeptBand {
    double rows = 1;
    double columns = 1;
    bool is_round = false;
    bool by_rows = false;  // each row is transformed alone
};

struct KeypointDetail;

/// Rows are drawn upwards, and columns to the right.
struct TraceImage {
    std::string name;
    std::string help;
    Image pixels;
    Axis rows;
    Axis columns;
    Quantity value;
    Palette palette = Palette::magnitude;
    Footprint footprint = Footprint::none;
    bool from_above = false;  // draws columns to the left and cells square, as in a map with x up

    std::optional<KeptBand> band;  // if the descriptor is made of this image's spectrum

    bool has_voids = false;   // a negative cell holds nothing
    bool shows_peak = false;  // Its highest cell is what matters, so the colours must reach it.

    std::vector<TraceStroke> strokes;
    std::string note;  // written across the image, where it lacks what it should show

    std::vector<TraceLayer> layers;  // alternatives to `pixels`, for the viewer to pick from
    Cloud2 keypoints;                // as (row, column) coordinates

    /// Made on demand, since a viewer looks at few of the hundreds.
    std::function<KeypointDetail(std::size_t keypoint, bool half_turned)> keypoint_detail;
};

/// What a keypoint's descriptor is made of.
struct KeypointDetail {
    TraceImage patch;
    Image histograms;          // a row for each square of the patch, row by row; a column for each
                               // orientation
    double direction_deg = 0;  // of the patch's row axis in the scan
};

/// A pair of keypoints, in the query's and the match's first images.
struct Correspondence {
    int query = 0;
    int match = 0;
    bool half_turned = false;  // the match's patch fits when turned by 180°
    bool is_inlier = false;
};

/// A measurement that a curve was fitted to.
struct TraceSample {
    double x = 0;
    double y = 0;
    bool is_inlier = true;
};

struct TraceCurve {
    std::string name;
    std::string help;
    Quantity x_quantity;
    Quantity y_quantity;
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> match_y;        // if it is filled, `y` is the query's
    std::optional<std::size_t> chosen;  // the sample that the method took

    std::vector<TraceSample> samples;

    /// The length after which the curve repeats, if x is the yaw of T_match_query; else 0.
    double yaw_period_deg = 0;
};

/// Two point sets in the match's frame, seen from above.
struct TraceOverlay {
    std::string name;
    std::string help;
    Cloud2 query;
    Cloud2 match;
};

struct TraceValue {
    Quantity quantity;
    double value = 0;
};

/// A method's intermediate results, as plain values that any view can draw.
struct Trace {
    std::vector<TraceImage> images;
    std::vector<TraceCurve> curves;
    std::vector<TraceOverlay> overlays;
    std::vector<TraceValue> values;
    std::optional<std::vector<Correspondence>> correspondences;
    std::vector<std::pair<Eigen::Vector3f, Eigen::Vector3f>>
        axes;  // lines in the scan, for the 3-D view
};

/// The values at the two ends of the colour map, shared by images that are to be compared. The
/// brightest few cells lie beyond it, so that they do not leave the rest faint.
std::pair<float, float> colour_range(const std::vector<const TraceImage*>& images);

/// The colours of the image as it is drawn, row by row from the top.
std::vector<Rgb> colourise(const TraceImage& image, std::pair<float, float> range);

/// Fills the curve with one row of each scan, over the numbers of the elements.
TraceCurve pair_curve(TraceCurve curve, const Image& query, const Image& match);

/// Distances at even steps of yaw over one period from 0°, as a curve centred on 0°.
TraceCurve yaw_curve(const std::vector<float>& distances, double period_deg, std::size_t chosen);

}  // namespace loopscope
