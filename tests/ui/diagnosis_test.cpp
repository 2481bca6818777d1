#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>

#include "core/evaluation/gates.h"
#include "core/study/project.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/loop_model.h"
#include "ui/views/plot/overlap_plot.h"

namespace loopscope::test {
namespace {

using namespace ui;

class Debugging : public WindowTest {
protected:
    int count_of(Outcome outcome) const { return static_cast<int>(loops_with(outcome).size()); }
    void open_lap() { open(write_block_drive(scratch / "lap")); }
};

TEST_F(Debugging, ACauseFiltersTheTableAndARemedyDoesWhatItSaid) {
    open("sample");
    const Diagnoser& diagnoser = inspector().diagnoser();
    auto& causes = find<QComboBox>("causes");
    const int row = causes.findData(static_cast<int>(Cause::over_threshold));
    for (int step = 0; step < row; ++step) QTest::keyClick(&causes, Qt::Key_Down);
    ASSERT_EQ(diagnoser.filter(), Cause::over_threshold);
    const auto& model = find<LoopModel>();
    EXPECT_EQ(model.rowCount({}),
              std::ranges::count(diagnoser.failures(), Cause::over_threshold, &Failure::cause));

    const Loop loop = model.loop_at(0);
    inspector().select_loop(loop);
    settle();
    click(find<QPushButton>("findRemedies"));
    settle();
    ASSERT_NE(diagnoser.remedies_of(loop.query), nullptr);
    const Effect promised = diagnoser.remedies_of(loop.query)->front().effect;
    const int true_loops = count_of(Outcome::true_loop);
    const int false_loops = count_of(Outcome::false_loop);
    lay_out();
    click(find<QPushButton>("applyRemedy"));
    settle();
    EXPECT_EQ(session().outcome(*session().result()->loop_of(loop.query)), Outcome::true_loop);
    EXPECT_EQ(count_of(Outcome::true_loop), true_loops + promised.true_gained - promised.true_lost);
    EXPECT_EQ(count_of(Outcome::false_loop),
              false_loops + promised.false_added - promised.false_removed);
}

TEST_F(Debugging, DraggingTheOverlapGateRejectsLoops) {
    open_lap();
    session().set_parameter(kRefine, true);
    settle();
    const int accepted = count_of(Outcome::true_loop);
    auto& plot = find<OverlapPlot>();
    drag(plot, plot.gate_position(), {plot.gate_position().x(), plot.yAxis->coordToPixel(0.98)});
    settle();
    EXPECT_NEAR(session().config()->values[kGateOverlap], 0.98, 0.03);
    EXPECT_LT(count_of(Outcome::true_loop), accepted);
}

TEST_F(Debugging, LabelsGoInByKeyAndIntoTheProject) {
    open_lap();
    const Loop loop = loops_with(Outcome::true_loop).back();
    inspector().select_loop(loop);
    settle();
    key(Qt::Key_N);
    settle();
    EXPECT_FALSE(session().result()->loop_of(loop.query)->is_true);
    const LoopLabels expected = {{{loop.query, loop.match}, false}};
    save_project(session().project(), scratch / "labelled.loopscope");
    EXPECT_EQ(load_project(scratch / "labelled.loopscope").user_config.labels, expected);

    inspector().select_loop(loop);
    key(Qt::Key_U);
    settle();
    EXPECT_TRUE(session().result()->loop_of(loop.query)->is_true);
}

TEST_F(Debugging, TheMapFollowsLoopsThatAreForcedAndSwitchedOff) {
    open_lap();
    inspector().select({60, 10});
    settle();
    key(Qt::Key_3, Qt::ControlModifier);
    const auto error_m = [&] {
        settle();
        const auto& outcome = window->pose_graph().outcome();
        return outcome ? outcome->correction.error_after_m.value_or(NAN) : NAN;
    };
    EXPECT_LT(error_m(), 0.5);
    click(find<QCheckBox>("robustLoss"), {8, 10});
    EXPECT_FALSE(session().config()->values[kRobustLoss]);
    settle();
    click(find<QPushButton>("forcePair"));
    EXPECT_GT(error_m(), 3);

    const auto& list = find<QTreeWidget>("graphLoops");
    list.findItems("forced", Qt::MatchExactly, 2).at(0)->setCheckState(0, Qt::Unchecked);
    EXPECT_LT(error_m(), 0.5);
}

}  // namespace
}  // namespace loopscope::test
