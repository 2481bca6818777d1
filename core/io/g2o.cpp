#include "core/io/g2o.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/trajectory_file.h"

namespace loopscope {

std::vector<GraphEdge> read_g2o_edges(const std::filesystem::path& file) {
    const std::string text = read_text(file);
    std::vector<GraphEdge> edges;
    std::size_t line = 0;
    for (const std::string_view whole_line : split(text, '\n')) {
        ++line;
        const auto words = split_words(whole_line);
        const std::string tag = words.empty() ? "" : lower_case(words[0]);
        if (tag != "edge_se3:quat" && tag != "edge_se2") continue;
        const auto bad = [&] {
            return InputError(file, line,
                              "an edge must be two scan numbers and a pose: x y z qx qy qz qw, or "
                              "x y yaw for EDGE_SE2. The file may be cut off.");
        };
        std::vector<double> v(tag == "edge_se2" ? 5 : 9);
        for (std::size_t i = 0; i < v.size(); ++i) {
            v[i] = i + 1 < words.size() ? parse_number(words[i + 1]).value_or(NAN) : NAN;
            if (!(std::abs(v[i]) < 1e9) || (i < 2 && (v[i] < 0 || v[i] != std::floor(v[i]))))
                throw bad();
        }
        GraphEdge& edge =
            edges.emplace_back(GraphEdge{static_cast<int>(v[0]), static_cast<int>(v[1]),
                                         to_pose({v[2], v[3], to_degrees(v[4])})});
        if (tag == "edge_se2") continue;
        const Eigen::Quaterniond rotation(v[8], v[5], v[6], v[7]);
        if (std::abs(rotation.norm() - 1) > 0.05) throw bad();
        edge.T_from_to = Eigen::Translation3d(v[2], v[3], v[4]) * rotation.normalized();
    }
    if (edges.empty())
        throw InputError(file, "has no EDGE_SE3:QUAT or EDGE_SE2 line. Give a g2o pose graph.");
    return edges;
}

std::string to_g2o(const std::vector<Pose>& vertices, const std::vector<GraphEdge>& edges) {
    std::string text;
    for (std::size_t id = 0; id < vertices.size(); ++id)
        text += fmt::format("VERTEX_SE3:QUAT {} {}\n", id, to_place_and_quaternion(vertices[id]));
    for (const GraphEdge& edge : edges) {
        text += fmt::format("EDGE_SE3:QUAT {} {} {}", edge.from, edge.to,
                            to_place_and_quaternion(edge.T_from_to));
        // The upper triangle, by rows. g2o's rotation error is about half the angle.
        for (int row = 0; row < 6; ++row) {
            text += fmt::format(" {:.6g}", (row < 3 ? 1 : 4) / std::pow(edge.deviations[row], 2));
            for (int column = row + 1; column < 6; ++column) text += " 0";
        }
        text += '\n';
    }
    return text;
}

}  // namespace loopscope
