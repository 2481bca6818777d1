
#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "core/evaluation/gates.h"
#include "core/project/project.h"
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
    open_unchecked("sample");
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

}  // namespace
}  // namespace loopscope::test
