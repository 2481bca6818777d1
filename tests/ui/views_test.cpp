#include <QHeaderView>
#include <QLineEdit>
#include <QTableView>

#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/loop_model.h"
#include "ui/panels/stage_strip.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/cloud/eye_dome.h"
#include "ui/views/image/image_view.h"
#include "ui/views/plot/histogram_plot.h"
#include "ui/views/plot/timeline_plot.h"
#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

class Views : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        open(write_block_drive(scratch / "lap"));
    }

    void click_cloud_control(const std::string& label) {
        auto& view = find<CloudView>();
        ASSERT_FALSE(view.controls().area_of(label).isEmpty()) << label;
        click(view, view.controls().area_of(label).center());
        settle();
    }
};

TEST_F(Views, KeysStepThroughKeyframesAndOutcomes) {
    session().set_threshold(session().result()->metrics.curve[10].threshold);
    const std::vector<Loop> missed = loops_with(Outcome::missed);
    ASSERT_GE(missed.size(), 2);
    inspector().select({0});
    key(Qt::Key_Right);
    EXPECT_EQ(selected_query(), session().result()->loops[1].query);
    key(Qt::Key_M);
    key(Qt::Key_M);
    EXPECT_EQ(selected_query(), missed[1].query);
    key(Qt::Key_M, Qt::ShiftModifier);
    key(Qt::Key_M, Qt::ShiftModifier);
    EXPECT_EQ(selected_query(), missed.back().query);
    key(Qt::Key_F);
    EXPECT_THAT(find<QLabel>("readout").text().toStdString(), mentions("no loop of that kind"));

    inspector().select({session().result()->loops.end()[-4].query});
    key(Qt::Key_Space);
    wait_until([&] { return !inspector().is_playing(); });
    EXPECT_EQ(selected_query(), session().result()->loops.back().query);
}

TEST_F(Views, AnyPairCanBePickedByHand) {
    auto& trajectory = find<TrajectoryView>();
    type_into(find<NumberBox>("queryBox"), "60");
    click(trajectory, trajectory.position_of(15), Qt::ShiftModifier);
    settle();
    EXPECT_EQ(inspector().pair()->query.number, 60);
    EXPECT_EQ(inspector().pair()->match.number, 15);

    auto& timeline = find<TimelinePlot>();
    const Loop& loop = session().result()->loops[50];
    click(timeline, timeline.position_of(loop));
    EXPECT_TRUE(inspector().selection() == Selection{loop.query});

    type_into(find<NumberBox>("queryBox"), "1");
    settle();
    EXPECT_THAT(find<Panel>("Alignment").notice().toStdString(),
                mentions("Keyframe 1 has no candidate"));
}

TEST_F(Views, TheTableFiltersAndSorts) {
    auto& table = find<QTableView>("loops");
    auto& model = find<LoopModel>();
    click(find<QWidget>("showNone"));
    ASSERT_EQ(model.rowCount(), session().result()->loops.size());

    QHeaderView& header = *table.horizontalHeader();
    click(*header.viewport(), QPointF(header.sectionViewportPosition(LoopModel::distance) + 20, 8));
    EXPECT_EQ(model.loop_at(0).distance, session().result()->metrics.curve.front().threshold);
    EXPECT_FALSE(model.loop_at(model.rowCount() - 1).has_match());

    type_into(find<QLineEdit>("scanFilter"), "100-103");
    EXPECT_EQ(model.rowCount(), 4);
    click(find<QWidget>("showTrue"));
    EXPECT_EQ(model.rowCount(), 0);
}

TEST_F(Views, TheCloudViewsControlsChangeWhatIsDrawn) {
    auto& view = find<CloudView>();
    const QRect clouds = view.rect().adjusted(0, 170, 0, -50);  // clear of the overlay
    QImage before = view.grab(clouds).toImage();
    for (const char* label : {"Raw", "Refined", "View", "by height", "by intensity", "by ground",
                              "by residual", "ground", "From above"}) {
        click_cloud_control(label);
        const QImage now = view.grab(clouds).toImage();
        EXPECT_EQ(std::exchange(before, now) == now, label == std::string("View")) << label;
    }
    EXPECT_TRUE(inspector().pair()->refined);
    EXPECT_EQ(view.camera().elevation_deg, 90);

    const QPointF middle = view.rect().center() + QPoint(0, 60);
    click(view, middle);  // closes the pop-up
    drag(view, middle, middle + QPointF(40, -40));
    EXPECT_LT(view.camera().elevation_deg, 80);
    const double distance_m = view.camera().distance_m;
    scroll(view, middle, 2);
    EXPECT_LT(view.camera().distance_m, distance_m);
}

TEST_F(Views, HoveringACellReadsItOutAndLightsItsPoints) {
    auto& bev = find<ImageView>("query BEV");
    click(find<QWidget>("page BEV"));
    settle();
    const Point& point = *std::ranges::min_element(
        inspector().pair()->query.scan->structure(), {},
        [](const Point& one) { return one.z < 1.5F ? 1e9F : std::hypot(one.x, one.y); });
    const double range_m = bev.image().rows.to;
    const QRectF area = bev.content_area();
    const int lit_before = pixels_of(find<CloudView>(), theme().text);
    hover(bev, area.center() - QPointF(point.y, point.x) * area.width() / (2 * range_m) -
                   QPointF(0.5, 0.5));
    settle();
    EXPECT_THAT(find<QLabel>("readout").text().toStdString(), mentions("BEV", "height 3 m"));
    EXPECT_GT(pixels_of(find<CloudView>(), theme().text), lit_before + 20);

    scroll(bev, area.center(), 3);
    EXPECT_LT(bev.visible_part().width(), 0.6);
    EXPECT_EQ(find<ImageView>("match BEV").visible_part(), bev.visible_part());
}

TEST_F(Views, WithTimeAsHeightARevisitPassesAboveTheFirstVisit) {
    auto& trajectory = find<TrajectoryView>();
    const Loop& loop = session().result()->loops.back();
    const auto rise_px = [&] {
        return trajectory.position_of(loop.match).y() - trajectory.position_of(loop.query).y();
    };
    EXPECT_LT(std::abs(rise_px()), 10);
    click(find<QWidget>("timeAsHeight"));
    EXPECT_GT(rise_px(), 50);
}

TEST_F(Views, TheCloudsSurviveFloatingAndATheme) {
    find<Panel>("Alignment").setFloating(true);
    apply_theme(false);
    settle();
    auto& view = find<CloudView>();
    EXPECT_GT(pixels_of(view, theme().query), 600);
    EXPECT_GT(pixels_of(view, Qt::white), view.width() * view.height() / 2);
}

TEST_F(Views, WithoutOpenGlTheFlatViewsWorkAndTheCloudViewSaysWhatIsMissing) {
    // Qt reads this once, so the test goes on in a process of its own.
    if (qgetenv("QT_XCB_GL_INTEGRATION") != "none") {
        const Finished again =
            run_program({"env", "QT_XCB_GL_INTEGRATION=none", fs::read_symlink("/proc/self/exe"),
                         "--gtest_filter=Views.WithoutOpenGl*"});
        EXPECT_THAT(again.out, mentions("PASSED  ] 1 test"));
        return;
    }
    key(Qt::Key_Left);
    auto& view = find<CloudView>();
    drag(view, {50, 50}, {90, 90});
    settle();
    EXPECT_THAT(view.failure().toStdString(), mentions("OpenGL 3.2", "libgl1-mesa-dri"));
    EXPECT_GT(pixels_of(find<TrajectoryView>(), theme().query), 20);
    EXPECT_GT(find<ImageView>("query BEV").image().pixels.maxCoeff(), 0);
}

TEST_F(Views, TheThresholdsLabelNeverCoversTheLegendOfANarrowHistogram) {
    auto& plot = find<HistogramPlot>();
    const auto* label = plot.findChild<QCPItemText*>();
    ASSERT_NE(label, nullptr);
    plot.setFixedSize(170, 150);
    const QCPRange range = plot.xAxis->range();
    int times_lowered = 0;
    for (int tenth = 0; tenth <= 10; ++tenth) {
        session().set_threshold(range.lower + range.size() * tenth / 10);
        plot.replot();
        const QRectF area(label->topLeft->pixelPosition(), label->bottomRight->pixelPosition());
        EXPECT_FALSE(area.intersects(plot.legend->outerRect())) << tenth;
        times_lowered += area.top() > plot.axisRect()->top() + 1;
    }
    EXPECT_THAT(times_lowered, testing::AllOf(testing::Gt(0), testing::Lt(11)));
}

TEST_F(Views, PlotsSaveAsCsv) {
    answer_file_dialog(scratch / "plot");
    find<TimelinePlot>().actions().back()->trigger();
    EXPECT_THAT(read_file(scratch / "plot.csv"), testing::StartsWith("query,match"));
}

TEST_F(Views, TheStripMarksTheThresholdAsTheStageThatLostALoop) {
    using State = StageMark::State;
    const auto wrong_stages = [&] {
        std::vector<std::string> names;
        for (const StageMark& mark : find<StageStrip>().marks()) {
            if (mark.state == State::wrong) names.push_back(mark.name);
        }
        return names;
    };
    ASSERT_EQ(find<StageStrip>().marks().at(1).state, State::right);
    EXPECT_THAT(wrong_stages(), testing::IsEmpty());
    session().set_threshold(0);
    settle();
    EXPECT_THAT(wrong_stages(), testing::ElementsAre("Threshold"));
    EXPECT_FALSE(find<QLabel>("sentence").text().contains(". "));
    EXPECT_FALSE(find<QLabel>("furtherSentences").isVisible());
    click(find<QWidget>("verdictDetails"));
    EXPECT_TRUE(find<QLabel>("furtherSentences").isVisible());
}

TEST(EyeDome, DarkensOnlyWhatLiesJustBehindAnEdge) {
    QImage picture(9, 3, QImage::Format_RGB32);
    picture.fill(Qt::white);
    std::vector<float> depths_m;
    for (int row = 0; row < 3; ++row)
        depths_m.insert(depths_m.end(), {5, 5, 5, 9, 9, 9, HUGE_VALF, HUGE_VALF, 9});
    shade_by_eye_dome(picture, depths_m, 1, 0.1F);
    for (int x = 0; x < 9; ++x) EXPECT_EQ(picture.pixelColor(x, 1).red() < 150, x == 3) << x;
}

}  // namespace
}  // namespace loopscope::test
