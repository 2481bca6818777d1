#include "core/mapping/graph/pose_graph.h"
#include "library/results.h"

namespace loopscope {

Detector::Trajectory Detector::trajectory() const {
    const std::shared_ptr<Trajectory::Data> graph = unsolved_graph();
    Job job;
    GraphSolution solution =
        optimise_graph(graph->odometry.view(), graph->loops, {.drift = graph->drift}, job);
    graph->poses = std::move(solution.poses);
    graph->problem = std::move(solution.problem);
    return Trajectory(graph);
}

}  // namespace loopscope
