#include <QMenu>
#include <QPushButton>

#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

class ByHand : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        open(write_block_drive(scratch / "lap"));
        const Loop last = loops_with(Outcome::true_loop).back();
        inspector().select({last.query, last.match - 2});
        settle();
        emit inspector().hand_alignment_wanted();
        lay_out();
        settle();
    }

    HandAlignment& hand() const { return inspector().hand_alignment(); }
    PoseError error() const {
        return pose_error(hand().T_match_query(), *inspector().pair()->reference);
    }
    std::string evidence() const { return find<QLabel>("handEvidence").text().toStdString(); }
};

TEST_F(ByHand, TheSubmapsLieOnTheirScansAndTheTrajectoriesKnowThePose) {
    const PairContext& context = *hand().context();
    const PairInspection& pair = *inspector().pair();
    for (const auto& [cloud, own] : {std::pair(&context.query_submap, &pair.query),
                                     {&context.match_submap, &pair.match},
                                     {&context.map, &pair.match}}) {
        const std::vector<float> gaps_m =
            residuals_m(above_ground(*own->scan), transformed(*cloud, own->scan->T_level_sensor));
        EXPECT_GT(std::ranges::count_if(gaps_m, [](float gap_m) { return gap_m < 0.5; }),
                  0.7 * gaps_m.size());
    }
    const QList<QAction*> sources = find<QPushButton>("handPoseOf").menu()->actions();
    sources[1]->trigger();
    const double by_odometry_m = error().translation_m;
    sources[0]->trigger();
    EXPECT_LT(error().translation_m, std::min(0.2, by_odometry_m));

    const Pose with_loops = hand().T_match_query();
    std::vector<LoopId> loops;
    for (const LoopEdge& loop :
         loop_edges(*session().study(), *session().result(), session().threshold()))
        loops.push_back(loop.id());
    window->pose_graph().switch_loops(loops, false);
    settle();
    EXPECT_FALSE(hand().context()->by_corrected_trajectory->isApprox(with_loops, 1e-4));
}

TEST_F(ByHand, WhereTheMethodFailsItStartsFromTheCorrectedTrajectory) {
    find<CloudView>().set_alignment(Alignment::estimated);
    window->show_workspace("map");
    session().set_parameter(find_parameter("fresco.range_m"), 10.0);
    settle();
    inspector().select({selected_query() - 1, *inspector().match() - 14});
    settle();
    ASSERT_FALSE(error().is_success());
    emit inspector().hand_alignment_wanted();
    settle();
    EXPECT_LT(error().translation_m, 0.3);
}

TEST_F(ByHand, TheEvidenceSpeaksAgainstAShiftedPose) {
    hand().set_pose(*inspector().pair()->reference);
    EXPECT_THAT(evidence(), mentions("second-best peak", "Neither"));
    EXPECT_FALSE(hand().summary().is_doubtful);
    hand().move({4, 3, 0}, 0);
    EXPECT_THAT(evidence(), mentions("fits better", "contradicts"));
    EXPECT_TRUE(hand().summary().is_doubtful);
}

TEST_F(ByHand, TwoPairsOfPointsGiveThePoseAndAClickPicksOne) {
    hand().set_pose(*inspector().pair()->reference);
    const Pose truth = hand().level_pose();
    hand().move({7, -5, 1}, 140);
    for (const Eigen::Vector3d& point : {Eigen::Vector3d(9, 2, 1), Eigen::Vector3d(-4, 6, 0)}) {
        hand().pick(point);
        hand().pick(truth * point);
    }
    EXPECT_TRUE(hand().level_pose().isApprox(truth, 1e-9));

    click(find<QPushButton>("handPoints"));
    settle();
    auto& view = find<CloudView>();
    const Cloud structure = above_ground(*inspector().pair()->query.scan);
    const Point nearest = std::ranges::min(
        structure, {}, [](const Point& point) { return std::hypot(point.x, point.y); });
    const QPointF pixel = *view.pixel_of(truth * Eigen::Vector3d(nearest.x, nearest.y, nearest.z));
    const QRect spot(pixel.toPoint() - QPoint(3, 3), QSize(7, 7));
    const QImage before = view.grab(spot).toImage();
    click(view, pixel);
    settle();
    ASSERT_EQ(hand().picks().size(), 1);
    EXPECT_NE(view.grab(spot).toImage(), before) << "the mark is drawn where the click was";
}

TEST_F(ByHand, TheLayoutComesBackAfterwards) {
    const auto& loops = find<Panel>("Loops");
    ASSERT_FALSE(loops.isVisible());
    click(find<QPushButton>("handReject"));
    EXPECT_TRUE(loops.isVisible());
    emit inspector().hand_alignment_wanted();
    ASSERT_FALSE(loops.isVisible());
    key(Qt::Key_2);
    EXPECT_TRUE(loops.isVisible());

    window->resize(1366, 768);
    wait_until([&] { return find<Panel>("Alignment").width() < 380; });
    key(Qt::Key_5);
    lay_out();
    EXPECT_FALSE(loops.isVisible()) << "the controls would not fit";
    key(Qt::Key_Y);
    EXPECT_TRUE(loops.isVisible());
    EXPECT_FALSE(find<CloudView>().is_by_hand());
}

}  // namespace
}  // namespace loopscope::test
