#include <QTableView>

#include "tests/support/real_data.h"
#include "tests/ui/window_test.h"
#include "ui/panels/loop_model.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/image/image_view.h"
#include "ui/views/plot/histogram_plot.h"
#include "ui/views/plot/pr_plot.h"
#include "ui/views/plot/timeline_plot.h"
#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

/// The main path through the window, on the sample and on a real drive.
class Inspect : public WindowTest, public testing::WithParamInterface<std::string> {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        if (GetParam() == "sample") return open_unchecked("sample");
        SKIP_WITHOUT_REAL_DATA();
        open_unchecked(real_data("nclt-campus"));
    }

    void expect_pair_on_screen(const Loop& loop) {
        settle();
        ASSERT_EQ(selected_query(), loop.query);
        EXPECT_EQ(inspector().pair()->match.number, loop.match);
        EXPECT_EQ(inspector().pair()->comparison.distance, loop.distance);
        EXPECT_THAT(find<QLabel>("headline").text().toStdString(),
                    testing::StartsWith("False positive"));

        // More than the legend and the arrows could account for.
        EXPECT_GT(pixels_of(find<CloudView>(), theme().query), 600);
        EXPECT_GT(pixels_of(find<CloudView>(), theme().match), 600);
        for (const auto& [name, scan] : {std::pair("query Polar", &inspector().pair()->query),
                                         std::pair("match Polar", &inspector().pair()->match)}) {
            auto& view = find<ImageView>(name);
            EXPECT_TRUE(view.isVisible());
            EXPECT_TRUE((view.image().pixels == scan->trace.images.back().pixels).all());
            EXPECT_LT(pixels_of(view, theme().panel), 0.7 * view.width() * view.height());
        }
    }
};

TEST_P(Inspect, ClickingAFalseLoopShowsBothCloudsAndBothDescriptors) {
    const std::vector<Loop> false_loops = loops_with(Outcome::false_loop);
    ASSERT_GE(false_loops.size(), 2);
    auto& table = find<QTableView>("loops");
    const QModelIndex cell =
        table.model()->index(find<LoopModel>().row_of(false_loops.front()), LoopModel::match);
    table.scrollTo(cell);
    click(*table.viewport(), table.visualRect(cell).center());
    expect_pair_on_screen(false_loops.front());

    auto& trajectory = find<TrajectoryView>();
    click(trajectory, trajectory.position_of(false_loops.back().query));
    ASSERT_NE(selected_query(), false_loops.front().query);
    expect_pair_on_screen(*inspector().loop());
    EXPECT_EQ(find<LoopModel>().loop_at(table.currentIndex().row()).query, selected_query());
}

TEST_P(Inspect, DraggingTheThresholdRecoloursTheTrajectoryWithoutRecomputing) {
    auto& trajectory = find<TrajectoryView>();
    const Result* result = session().result();
    const Threshold threshold = session().threshold();
    const int false_pixels = pixels_of(trajectory, theme().false_loop);
    const int missed_pixels = pixels_of(trajectory, theme().missed);

    const std::vector<std::pair<ThresholdPlot*, QPointF>> loosening = {
        {&find<HistogramPlot>(), {90, 0}},
        {&find<TimelinePlot>(), {0, -40}},
        {&find<PrPlot>(), {30, 90}}};
    for (const auto& [plot, by] : loosening) {
        SCOPED_TRACE(plot->objectName().toStdString());
        const QPointF handle = plot->handle_position();
        press(*plot, handle);
        hover(*plot, handle + by / 2);
        hover(*plot, handle + by);
        // The button is still down, and nothing has been waited for.
        EXPECT_GT(session().threshold().value, threshold.value);
        EXPECT_GT(pixels_of(trajectory, theme().false_loop), 2 * false_pixels);
        EXPECT_LT(pixels_of(trajectory, theme().missed), missed_pixels);
        EXPECT_FALSE(session().is_busy());
        release(*plot, handle + by);

        key(Qt::Key_Z, Qt::ControlModifier);  // the whole drag is one step
        EXPECT_EQ(session().threshold(), threshold);
        EXPECT_EQ(pixels_of(trajectory, theme().false_loop), false_pixels);
    }
    EXPECT_EQ(session().result(), result);
}

TEST_P(Inspect, ANewBevSizeUpdatesThePairFirstAndTheCurvesAfter) {
    auto& bev = find<ImageView>("query BEV");
    const std::string curve = find<PrPlot>().csv();
    ASSERT_EQ(bev.image().pixels.rows(), 128);
    bool pair_came_first = false;
    QObject listener;
    QObject::connect(
        &inspector(), &Inspector::pair_changed, &listener,
        [&] { pair_came_first = session().result_is_stale(); }, Qt::SingleShotConnection);

    type_into(find_in<NumberBox>(find<QWidget>("fresco.bev_size")), "48");
    wait_until([&] { return bev.image().pixels.rows() == 48; });
    EXPECT_TRUE(pair_came_first);

    // The window answers while the drive is being recomputed.
    wait_until([&] { return session().progress().total > 0; });
    const int query = selected_query();
    click(find<TrajectoryView>(), {2, 2});
    key(Qt::Key_Right);
    EXPECT_GT(selected_query(), query);
    EXPECT_TRUE(session().is_busy());

    settle();
    EXPECT_FALSE(session().result_is_stale());
    EXPECT_NE(find<PrPlot>().csv(), curve);

    key(Qt::Key_Z, Qt::ControlModifier);
    settle();
    EXPECT_EQ(bev.image().pixels.rows(), 128);
    EXPECT_EQ(find<PrPlot>().csv(), curve);
}

INSTANTIATE_TEST_SUITE_P(Drives, Inspect, testing::Values("sample", "real"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace loopscope::test
