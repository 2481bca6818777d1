#include "core/export/matches.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/png.h"

namespace loopscope {
namespace {

std::string cell(bool present, double value) {
    return present ? fmt::format("{:.4f}", value) : "";
}

std::string file_name(std::string_view side, const TraceImage& image) {
    std::string name = fmt::format("{}-{}", side, lower_case(image.name));
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
    return name + ".png";
}

}  // namespace

std::string matches_csv(const Result& result, Threshold threshold) {
    std::string csv =
        "query,match,distance,x,y,yaw_deg,outcome,is_true,is_revisit,offset_m,reference_yaw_deg,"
        "translation_error_m,rotation_error_deg,"
        "rejected_by,overlap,inlier_rmse_m,fitness_m2,constraint,consistency,is_beyond_radius,"
        "rival,relative_score,other_place,other_place_distance,same_road,same_road_distance\n";
    for (const Loop& loop : result.loops) {
        if (!loop.has_match()) continue;
        const bool has_yaw = loop.pose.has_value();
        const bool has_translation = loop.pose && loop.pose->has_translation;
        const Pose2 pose = loop.pose ? to_planar(loop.pose->T_match_query) : Pose2{};
        const PoseError error = loop.error.value_or(PoseError{});
        csv += fmt::format(
            "{},{},{},{},{},{},{},{:d},{:d},{:.4f},{:.4f},{},{}", loop.query, loop.match,
            loop.distance, cell(has_translation, pose.x), cell(has_translation, pose.y),
            cell(has_yaw, pose.yaw_deg), outcome_name(outcome_of(loop, threshold)), loop.is_true,
            loop.is_revisit, loop.offset_m, loop.reference_yaw_deg,
            cell(has_translation, error.translation_m), cell(has_yaw, error.rotation_deg));
        const FitQuality fit = loop.fit.value_or(FitQuality{});
        csv += fmt::format(",{}", loop.rejection ? loop.rejection->gate->name : "");
        for (const double figure : {fit.overlap, fit.inlier_rmse_m, fit.fitness_m2, fit.constraint})
            csv += fmt::format(",{}", cell(loop.fit.has_value(), figure));
        csv += fmt::format(
            ",{},{:d},{}", loop.consistency ? consistency_name(loop.consistency->outcome) : "",
            loop.is_beyond_radius, loop.second_place >= 0 ? std::to_string(loop.second_place) : "");
        csv += loop.relative.is_known() ? fmt::format(",{}", loop.relative.value) : ",";
        for (const Denominator& one : {loop.relative.other_place, loop.relative.same_road})
            csv += one.scan >= 0 ? fmt::format(",{},{}", one.scan, one.distance) : ",,";
        csv += "\n";
    }
    return csv;
}

std::vector<fs::path> write_trace_images(const PairInspection& pair, const fs::path& folder) {
    std::error_code ignored;  // writing into it gives the better message
    fs::create_directories(folder, ignored);
    std::vector<fs::path> files;
    const auto write = [&](std::string_view side, const TraceImage& image,
                           std::pair<float, float> range) {
        files.push_back(folder / file_name(side, image));
        write_png(files.back(), colourise(image, range), static_cast<int>(image.pixels.cols()));
    };
    for (std::size_t i = 0; i < pair.query.trace.images.size(); ++i) {
        const TraceImage& query = pair.query.trace.images[i];
        const TraceImage& match = pair.match.trace.images[i];
        const auto range = colour_range({&query, &match});
        write("query", query, range);
        write("map", match, range);
    }
    for (const TraceImage& image : pair.trace.images) write("pair", image, colour_range({&image}));
    return files;
}

}  // namespace loopscope
