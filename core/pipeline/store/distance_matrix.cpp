#include "core/pipeline/store/distance_matrix.h"

#include <cmath>

namespace loopscope {
namespace {

struct Side {
    std::size_t step;
    std::vector<int> scans;
    std::vector<DescriptorPointer> descriptors;
};

Side thinned_side(const std::vector<int>& keyframes, const ScanStore::Reader& reader, int max_side,
                  Job& job) {
    Side side{(keyframes.size() + max_side - 1) / max_side};
    for (std::size_t i = 0; i < keyframes.size(); i += side.step)
        side.scans.push_back(keyframes[i]);
    side.descriptors.resize(side.scans.size());
    job.for_each("Describing keyframes", side.scans.size(), [&](std::size_t i) {
        side.descriptors[i] = reader.described(side.scans[i])->descriptor;
    });
    return side;
}

}  // namespace

DistanceMatrix compute_distance_matrix(const StageContext& context, const Schedule& schedule,
                                       int max_side) {
    const Side rows = thinned_side(schedule.queries, context.queries, max_side, context.job);
    const Side columns = thinned_side(schedule.database, context.database, max_side, context.job);
    const Image unknown =
        Image::Constant(std::ssize(rows.scans), std::ssize(columns.scans), HUGE_VALF);
    DistanceMatrix matrix{rows.scans, columns.scans, rows.step, columns.step, unknown};
    for (const std::string& name : context.config.part_names())
        matrix.parts.push_back({name, unknown});

    std::vector<const Descriptor*> matches;
    std::vector<std::size_t> column_of_match;
    for (std::size_t column = 0; column < columns.scans.size(); ++column) {
        if (!columns.descriptors[column]) continue;
        matches.push_back(columns.descriptors[column].get());
        column_of_match.push_back(column);
    }
    context.job.for_each("Filling the distance matrix", rows.scans.size(), [&](std::size_t row) {
        const DescriptorPointer& query = rows.descriptors[row];
        if (!query) return;
        const Method& method = context.pipeline.method();
        const auto cell = [&](std::size_t match) {
            return static_cast<Eigen::Index>(row * columns.scans.size() + column_of_match[match]);
        };
        if (matrix.parts.empty()) {
            for (std::size_t i = 0; const double distance : method.rough_distances(*query, matches))
                matrix.distances(cell(i++)) = static_cast<float>(distance);
            return;
        }
        const std::vector<Comparison> compared = method.compare_each(*query, matches);
        for (std::size_t i = 0; i < compared.size(); ++i) {
            for (std::size_t part = 0; part < matrix.parts.size(); ++part)
                matrix.parts[part].pixels(cell(i)) = static_cast<float>(compared[i].parts[part]);
        }
    });
    return matrix;
}

void fuse_parts(const Method& method, const Schedule& schedule, const Comparisons& comparisons,
                DistanceMatrix& matrix) {
    for (Eigen::Index row = 0; row < matrix.distances.rows(); ++row) {
        for (Eigen::Index column = 0; column < matrix.distances.cols(); ++column) {
            const std::size_t query = row * matrix.query_step;
            const Candidate pair{static_cast<int>(column * matrix.database_step),
                                 {.parts = {matrix.parts[0].pixels(row, column),
                                            matrix.parts[1].pixels(row, column)}}};
            if (schedule.allows(query, pair.entry) && std::isfinite(pair.comparison.parts[0]))
                matrix.distances(row, column) = static_cast<float>(
                    method.rescore(pair, comparisons.up_to(query), nullptr).distance);
        }
    }
}

}  // namespace loopscope
