#include <QImage>
#include <QImageReader>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>
#include <span>

#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/style/theme.h"
#include "ui/views/image/image_view.h"
#include "ui/views/learn/lab_map.h"
#include "ui/views/plot/invariance_plot.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

class Learn : public WindowTest {
protected:
    void enter() {
        click(find<QPushButton>("Learn how descriptors behave"));
        settle();
        lay_out();
    }

    ui::LabSession& lab() const { return window->tutor().lab(); }
    ui::LabMap& map() const { return find_in<ui::LabMap>(find<ui::Panel>("Scene")); }

    template <typename Widget>
    Widget& in_lesson(const QString& name) const {
        return find_in<Widget>(find<ui::Panel>("Lesson"), name);
    }
};

TEST_F(Learn, TheSensorIsDraggedAndTurnedWithNoDriveOpen) {
    enter();
    const Image before = find<ui::ImageView>("second Sinogram").image().pixels;
    drag(map(), map().position_of(0, 0), map().position_of(-4, 2));
    drag(map(), map().handle_position(), map().position_of(-4, 20));
    settle();
    for (const lab::Column& column : std::span(lab().frame()->columns).first(2)) {
        EXPECT_NEAR(column.reading.estimate.x, -4, 0.5);
        EXPECT_NEAR(column.reading.estimate.y, 2, 0.5);
        EXPECT_NEAR(column.reading.estimate.yaw_deg, 90, 3);
    }
    EXPECT_FALSE(find<ui::ImageView>("second Sinogram").image().pixels.isApprox(before));
    EXPECT_TRUE(find<ui::ImageView>("first Sinogram").image().pixels.isApprox(before));
    click(find<QToolButton>("toInspect"));
    EXPECT_TRUE(find<QPushButton>("Try the sample").isVisible());
}

TEST_F(Learn, TheSketchPadDrawsAndErases) {
    enter();
    lab().set(lab::kWorld, "sketch");
    settle();
    click(find<QToolButton>("Wall"));
    drag(map(), map().position_of(10, -10), map().position_of(10, 10));
    click(find<QToolButton>("Pole"));
    click(map(), map().position_of(-10, 0));
    settle();
    EXPECT_NEAR(lab().figures().at("b.peak_column[Sinogram]"), 10, 1);
    click(find<QToolButton>("Erase"));
    click(map(), map().position_of(10, 3));
    EXPECT_THAT(lab().state().sketch.walls, testing::IsEmpty());
    EXPECT_EQ(lab().state().sketch.poles.size(), 1);
}

TEST_F(Learn, ItFollowsTheOpenDrivesSelectionAndThreshold) {
    open(write_block_drive(scratch / "lap"));
    inspector().select({33});
    key(Qt::Key_5, Qt::ControlModifier);
    settle();
    EXPECT_EQ(lab().frame()->scan, 33);
    EXPECT_EQ(lab().frame()->columns[0].baselines.threshold, session().threshold());
    EXPECT_THAT(find<QLabel>("provenance").text().toStdString(), mentions("cast again"));
}

TEST_F(Learn, ALessonSetsTheLabAndNoticesWhenTheReaderGetsThere) {
    enter();
    window->tutor().go_to(1);
    settle();
    EXPECT_THAT(in_lesson<QLabel>("lessonStatus").text().toStdString(),
                testing::Not(mentions("✓")));
    click(in_lesson<QPushButton>("Show me"));
    settle();
    EXPECT_EQ(lab().state().values[lab::kYaw], 90);
    EXPECT_THAT(in_lesson<QLabel>("lessonStatus").text().toStdString(), mentions("Step 1", "✓"));
    key(Qt::Key_PageDown);
    EXPECT_EQ(lab().state().values[lab::kYaw], 0);

    const int usual_px = find<ui::ImageView>("first Scan Context").font().pixelSize();
    key(Qt::Key_F11);
    settle();
    EXPECT_FALSE(find<ui::Panel>("Second sensor").isVisible());
    EXPECT_GT(find<ui::ImageView>("first Scan Context").font().pixelSize(), 1.3 * usual_px);
    key(Qt::Key_F11);
    EXPECT_TRUE(find<ui::Panel>("Second sensor").isVisible());
}

TEST_F(Learn, ASweepIsClickedAndExportedAsFrames) {
    enter();
    window->tutor().go_to(1);
    click(find<QToolButton>("toSweep"));
    settle();
    auto& plot = find<ui::InvariancePlot>("Yaw error");
    plot.grab();
    click(plot, {plot.xAxis->coordToPixel(6), plot.height() / 2.0});
    EXPECT_EQ(lab().state().values[lab::kY], 6);

    answer_file_dialog(scratch / "lane-001.png");
    click(find<QPushButton>("exportFrames"));
    wait_until([&] { return fs::exists(scratch / "lane-025.png"); });
    const QImage first((scratch / "lane-001.png").c_str());
    EXPECT_EQ(first.size(), QSize(1920, 1080));
    EXPECT_NE(first, QImage((scratch / "lane-013.png").c_str()));

    answer_file_dialog(scratch / "lane.gif");
    click(find<QPushButton>("exportAnimation"));
    wait_until([&] { return fs::exists(scratch / "lane.gif"); });
    QImageReader animation((scratch / "lane.gif").c_str());
    EXPECT_EQ(animation.imageCount(), 25);
    EXPECT_EQ(animation.read().size(), first.size());
}

TEST_F(Learn, HoveringOverTheSinogramDrawsItsLineOnThatSensorsBev) {
    enter();
    window->tutor().go_to(3);
    settle();
    lay_out();
    const auto line_pixels = [&](const char* name) {
        return pixels_of(find<ui::ImageView>(name), ui::theme().false_loop);
    };
    const int before = line_pixels("first BEV");
    auto& sinogram = find<ui::ImageView>("first Sinogram");
    hover(sinogram, sinogram.content_area().center());
    EXPECT_GT(line_pixels("first BEV"), before + 50);
    EXPECT_EQ(line_pixels("second BEV"), before);
}

TEST_F(Learn, TheMatchesHaveTheFirstSensorOnTheLeftAsEveryPictureHas) {
    enter();
    lab::State state = lab().state();
    state.methods = {lab::parse_lab_method("bvmatch"), lab::parse_lab_method("ring"),
                     lab::parse_lab_method("fresco")};
    lab().set_state(state);
    settle();
    lay_out();
    const auto area_of = [&](const QString& name) {
        const auto& view = find_in<ui::ImageView>(find<ui::Panel>("Lab"), name);
        return view.content_area().translated(view.mapTo(window.get(), QPoint()));
    };
    EXPECT_LT(area_of("match keypoints").right(), area_of("query keypoints").left());
    EXPECT_GT(area_of("match keypoints").width(), 60);
}

TEST_F(Learn, APresenterCanPlaceAPole) {
    enter();
    lab().set(lab::kWorld, "sketch");
    settle();
    key(Qt::Key_F11);
    lay_out();
    const auto shown = [](const auto& widgets) {
        return *std::ranges::find_if(widgets, &QWidget::isVisible);
    };
    ASSERT_EQ(
        std::ranges::count_if(window->findChildren<QToolButton*>("Pole"), &QWidget::isVisible), 1);
    click(*shown(window->findChildren<QToolButton*>("Pole")));
    ui::LabMap* map = shown(window->findChildren<ui::LabMap*>());
    const std::size_t poles = lab().state().sketch.poles.size();
    click(*map, map->position_of(-11, -13));
    EXPECT_EQ(lab().state().sketch.poles.size(), poles + 1);
}

}  // namespace
}  // namespace loopscope::test
