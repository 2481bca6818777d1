#include "core/io/poses/g2o.h"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/poses/trajectory_file.h"

namespace loopscope {
namespace {

/// Visits the lines of one kind, "edge" or "vertex", each of which has `id_count` ids and then a
/// pose.
void for_each_posed(const std::filesystem::path& file, const std::string& kind,
                    std::size_t id_count, const std::function<void(int, int, const Pose&)>& visit) {
    const std::string text = read_text(file);
    for (const auto& [line, content] : Lines(text, file)) {
        const auto words = split_words(content);
        const std::string tag = words.empty() ? "" : lower_case(words[0]);
        const bool is_planar = tag == kind + "_se2";
        if (!is_planar && tag != kind + "_se3:quat") continue;
        const auto bad = [&, line = line] {
            return InputError(file, line,
                              fmt::format("{} and a pose: x y z qx qy qz qw, or x y yaw for SE2. "
                                          "The file may be cut off.",
                                          id_count == 2 ? "an edge must be two scan numbers"
                                                        : "a vertex must be a scan number"));
        };
        std::vector<double> values(id_count + (is_planar ? 3 : 7));
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double value = values[i] =
                i + 1 < words.size() ? parse_typed_number(words[i + 1]).value_or(NAN) : NAN;
            if (!(std::abs(value) < 1e9) ||
                (i < id_count && (value < 0 || value != std::floor(value))))
                throw bad();
        }
        const double* v = &values[id_count];
        Pose pose = to_pose({v[0], v[1], to_degrees(v[2])});
        if (!is_planar) {
            const Eigen::Quaterniond rotation(v[6], v[3], v[4], v[5]);
            if (std::abs(rotation.norm() - 1) > 0.05) throw bad();
            pose = Eigen::Translation3d(v[0], v[1], v[2]) * rotation.normalized();
        }
        visit(static_cast<int>(values[0]), static_cast<int>(values[id_count - 1]), pose);
    }
}

}  // namespace

std::vector<GraphEdge> read_g2o_edges(const std::filesystem::path& file) {
    std::vector<GraphEdge> edges;
    for_each_posed(file, "edge", 2, [&](int from, int to, const Pose& pose) {
        edges.push_back({from, to, pose});
    });
    if (edges.empty())
        throw InputError(file, "has no EDGE_SE3:QUAT or EDGE_SE2 line. Give a g2o pose graph.");
    return edges;
}

std::map<int, Pose> read_g2o_vertices(const std::filesystem::path& file) {
    std::map<int, Pose> vertices;
    for_each_posed(file, "vertex", 1,
                   [&](int id, int /*the same*/, const Pose& pose) { vertices[id] = pose; });
    if (vertices.empty())
        throw InputError(file, "has no VERTEX_SE3:QUAT or VERTEX_SE2 line. Give a g2o pose graph.");
    return vertices;
}

std::string to_g2o(const std::vector<Pose>& vertices, const std::vector<GraphEdge>& edges,
                   RotationError rotation_error) {
    const double rotation_weight = rotation_error == RotationError::half_angle ? 4 : 1;
    std::string text;
    for (std::size_t id = 0; id < vertices.size(); ++id)
        text += fmt::format("VERTEX_SE3:QUAT {} {}\n", id, to_place_and_quaternion(vertices[id]));
    for (const GraphEdge& edge : edges) {
        text += fmt::format("EDGE_SE3:QUAT {} {} {}", edge.from, edge.to,
                            to_place_and_quaternion(edge.T_from_to));
        // The upper triangle, by rows.
        for (int row = 0; row < 6; ++row) {
            text += fmt::format(
                " {:.6g}", (row < 3 ? 1 : rotation_weight) / std::pow(edge.deviations[row], 2));
            for (int column = row + 1; column < 6; ++column) text += " 0";
        }
        text += '\n';
    }
    return text;
}

}  // namespace loopscope
