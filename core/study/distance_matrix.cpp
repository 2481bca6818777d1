#include "core/study/distance_matrix.h"

namespace loopscope {
namespace {

struct Side {
    std::size_t step;
    std::vector<int> scans;
    std::vector<DescriptorPointer> descriptors;
};

Side thinned_side(const std::vector<int>& keyframes, const ScanStore::Reader& reader, int most,
                  Job& job) {
    Side side{(keyframes.size() + most - 1) / most};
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
                                       const Drive& drive, const Drive& database, int most) {
    const Side rows = thinned_side(schedule.queries, context.queries, most, context.job);
    const Side columns = thinned_side(schedule.database, context.database, most, context.job);
    const Settings& settings = context.setup.values;
    const double radius_m = settings[kRadius];
    DistanceMatrix matrix{rows.scans, columns.scans,
                          Image::Constant(std::ssize(rows.scans), std::ssize(columns.scans), -1)};
    matrix.is_revisit = Image::Zero(matrix.distances.rows(), matrix.distances.cols());

    context.job.for_each("Filling the distance matrix", rows.scans.size(), [&](std::size_t row) {
        for (std::size_t column = 0; column < columns.scans.size(); ++column) {
            const auto cell = static_cast<Eigen::Index>(row * columns.scans.size() + column);
            if (!drive.poses.empty() && !database.poses.empty() &&
                schedule.allows(row * rows.step, static_cast<int>(column * columns.step)) &&
                place_distance_m(drive.poses[rows.scans[row]],
                                 database.poses[columns.scans[column]], settings) <= radius_m) {
                matrix.is_revisit(cell) = 1;
            }
            if (!rows.descriptors[row] || !columns.descriptors[column]) continue;
            matrix.distances(cell) = static_cast<float>(context.method->rough_distance(
                *rows.descriptors[row], *columns.descriptors[column]));
        }
    });
    const float greatest = matrix.distances.maxCoeff();
    matrix.distances = (matrix.distances < 0).select(greatest, matrix.distances);
    return matrix;
}

}  // namespace loopscope
