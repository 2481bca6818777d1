#include <QComboBox>
#include <QMimeData>
#include <QSlider>
#include <QToolButton>

#include "core/io/png.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/views/image/axes_view.h"
#include "ui/views/image/image_view.h"
#include "ui/widgets/banner.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

class Working : public WindowTest {
protected:
    void drop(const fs::path& path) {
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(QString::fromStdString(path))});
        QDragEnterEvent enter({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, Qt::NoModifier);
        QApplication::sendEvent(window.get(), &enter);
        QDropEvent event({5, 5}, Qt::CopyAction, &data, Qt::LeftButton, Qt::NoModifier);
        QApplication::sendEvent(window.get(), &event);
        settle();
    }

    NumberBox& box_of(const QString& parameter) const {
        return find_in<NumberBox>(find<QWidget>(parameter));
    }

    fs::path drive = write_block_drive(scratch / "<b>lap");
};

TEST_F(Working, TheStartPageOpensTheSampleLabelledAsSimulated) {
    click(find<QWidget>("Try the sample"));
    wait_until([&] { return session().result() != nullptr; });
    EXPECT_THAT(window->windowTitle().toStdString(), mentions("sample (simulated)"));
}

TEST_F(Working, ARunCanBeCancelledAndResumedAndOldResultsStayDimmed) {
    open(drive);
    const Result* earlier = session().result();
    type_into(box_of("fresco.range_m"), "31,5");
    click(find<QWidget>("stopOrResume"));
    EXPECT_FALSE(session().is_busy());
    wait_until([&] { return find<Panel>("Scores").is_dimmed(); });
    EXPECT_EQ(session().result(), earlier);

    key(Qt::Key_F5);
    settle();
    EXPECT_FALSE(find<Panel>("Scores").is_dimmed());
    EXPECT_EQ(session().result()->config.values.entries().at("fresco.range_m"), Value(31.5));
}

TEST_F(Working, ASliderDragIsOneUndoStepAndResetReturnsToThePreset) {
    open(drive);
    const double preset_m = box_of("fresco.range_m").value();
    auto& slider = find_in<QSlider>(find<QWidget>("fresco.range_m"));
    const QPointF handle(5 + (slider.width() - 11.0) * slider.value() / slider.maximum(),
                         slider.height() / 2.0);
    drag(slider, handle, handle + QPointF(16, 0));
    const double dragged_m = box_of("fresco.range_m").value();
    EXPECT_GT(dragged_m, preset_m);
    EXPECT_EQ(session().undo_stack().count(), 1);
    settle();
    EXPECT_EQ(find<ImageView>("query BEV").image().rows.to, dragged_m);

    click(find_in<QToolButton>(find<QWidget>("fresco.range_m")));
    EXPECT_EQ(box_of("fresco.range_m").value(), preset_m);
    key(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(box_of("fresco.range_m").value(), dragged_m);
    key(Qt::Key_Y, Qt::ControlModifier);
    EXPECT_EQ(box_of("fresco.range_m").value(), preset_m);
}

TEST_F(Working, AnotherMethodBringsItsOwnFormAndImages) {
    open(drive);
    find<QComboBox>("method").setFocus();
    for (int step = 0; step < 3; ++step) key(Qt::Key_Down);
    settle();
    EXPECT_EQ(session().result()->config.method->name, "scan-context");
    EXPECT_TRUE(find<ImageView>("query Scan Context").isVisible());
    EXPECT_EQ(box_of("scan-context.rings").value(), 20);
    EXPECT_FALSE(find<QWidget>("ground.band_m").isVisible())
        << "it has no effect with the ground kept";
}

TEST_F(Working, AProjectReopensAsItWasSaved) {
    open(drive);
    type_into(box_of("fresco.threshold"), "0.31");
    click(find<QWidget>("section Describe"));
    lay_out();
    type_into(box_of("fresco.rings"), "14");
    inspector().select({100, 7});
    settle();
    const double max_f1 = session().result()->metrics.best_f1.f1();
    EXPECT_THAT(window->windowTitle().toStdString(), mentions("*"));
    answer_file_dialog(scratch / "saved");
    key(Qt::Key_S, Qt::ControlModifier);
    EXPECT_EQ(window->windowTitle(), "saved.loopscope (simulated) – Loopscope");
    EXPECT_THAT(read_file(scratch / "saved.loopscope"), mentions("path = \"<b>lap\""));

    SetUp();
    drop(scratch / "saved.loopscope");
    EXPECT_EQ(box_of("fresco.rings").value(), 14);
    EXPECT_EQ(session().threshold(), 0.31);
    EXPECT_EQ(session().result()->metrics.best_f1.f1(), max_f1);
    EXPECT_EQ(inspector().pair()->match.number, 7);
}

TEST_F(Working, ABadDriveGivesAMessageAndLeavesTheOpenOne) {
    drop(drive);
    EXPECT_EQ(find<QLabel>("driveName").text(), "<b>lap/00");
    EXPECT_EQ(find<QLabel>("driveName").textFormat(), Qt::PlainText);
    scratch.write("bad/0.bin", "cut");
    drop(scratch / "bad");
    EXPECT_THAT(find<Banner>().message().toStdString(), mentions("0.bin", "cut off"));
    EXPECT_EQ(session().study()->drive().name, "<b>lap/00");
    EXPECT_NE(inspector().pair(), nullptr);
}

TEST_F(Working, WithOnlyOdometryFiguresAreEstimatedAndLoopsShowTheirVerdicts) {
    fs::remove(drive / "poses/00.txt");
    drop(drive);
    ASSERT_TRUE(session().result()->is_estimated());
    EXPECT_THAT(find<QLabel>("figures").toolTip().toStdString(),
                mentions("estimated", "confirmed"));
    EXPECT_THAT(find<QLabel>("furtherSentences").text().toStdString(),
                mentions("check confirms the loop"));
    inspector().select({60});
    settle();
    EXPECT_THAT(find<QLabel>("furtherSentences").text().toStdString(),
                mentions("rejects the loop", "m of travel"));
}

TEST_F(Working, WithoutPosesLoopsAreStillListedAndLabelledByKey) {
    fs::rename(drive / "poses/00.txt", scratch / "elsewhere.txt");
    fs::remove(drive / "sequences/00/odometry.txt");
    drop(drive);
    ASSERT_FALSE(session().result()->has_reference);
    const std::vector<Loop> found = loops_with(Outcome::true_loop);
    ASSERT_GT(found.size(), 5);
    const Loop& surest = *std::ranges::min_element(found, {}, &Loop::distance);
    inspector().select_loop(surest);
    key(Qt::Key_N);
    settle();
    EXPECT_FALSE(inspector().loop()->is_true);
    EXPECT_LT(session().result()->metrics.best_f1.f1(), 1);
    session().save(scratch / "a.loopscope", std::nullopt);
    EXPECT_EQ(load_project(scratch / "a.loopscope").user_config.labels,
              (LoopLabels{{{surest.query, surest.match}, false}}));

    key(Qt::Key_U);
    session().undo_stack().setClean();
    drop(scratch / "elsewhere.txt");
    EXPECT_TRUE(session().result()->has_reference);
}

TEST_F(Working, OpeningAnotherDriveOrQuittingDuringARunIsSafe) {
    session().open({{"sample"}});
    wait_until([&] { return session().progress().activity == "Describing keyframes"; });
    open(drive);
    EXPECT_EQ(session().result()->loops.back().query,
              std::ssize(session().study()->drive().scans) - 1);
    click(find<QWidget>("section Describe"));
    lay_out();
    type_into(box_of("fresco.rings"), "14");
    wait_until([&] { return session().progress().total > 0; });
    const std::weak_ptr<Study> study = session().study();
    window.reset();
    EXPECT_TRUE(study.expired()) << "a worker still holds the drive";
}

TEST_F(Working, TheProgramTakesAScreenshotThatFitsASmallScreen) {
    const auto shoot = [&](const std::string& path, const std::string& selection) {
        return run_program({built("loopscope"), "--size", "1366x700", path, "--select", selection,
                            "--screenshot", scratch / "shot.png"});
    };
    const Finished finished = shoot(drive, "100:7");
    ASSERT_EQ(finished.exit_code, 0) << finished.err;
    const Image shot = read_grey_png(scratch / "shot.png");
    EXPECT_EQ(std::pair(shot.cols(), shot.rows()), std::pair(1366L, 700L));
    EXPECT_EQ(shoot(scratch / "gone", "0").exit_code, 1);
    EXPECT_EQ(shoot(drive, "100:9999").exit_code, 2);
    EXPECT_THAT(run_program({"env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", "-u",
                             "QT_QPA_PLATFORM", built("loopscope")})
                    .err,
                mentions("no display"));
}

TEST_F(Working, OnAFirstStartTheWindowAndItsFrameFitTheScreen) {
    const fs::path start =
        scratch.write("start.sh", "\"$PROGRAM\" --screenshot \"$SHOT\"; openbox --exit\n");
    const Finished finished =
        run_program({"env", "XDG_CONFIG_HOME=" + (scratch / "settings").string(),
                     "PROGRAM=" + built("loopscope"), "SHOT=" + (scratch / "shot.png").string(),
                     "xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1080x24",
                     "openbox", "--startup", "sh '" + start.string() + "'"});
    const Image shot = read_grey_png(scratch / "shot.png");
    EXPECT_THAT(shot.rows(), testing::AllOf(testing::Gt(900), testing::Lt(1070))) << finished.err;
}

TEST_F(Working, NoDrivesNameMovesTheTabsOrHidesAButton) {
    window->resize(1366, 768);
    open_unchecked(drive);
    lay_out();
    const QPoint before = find<QWidget>("toCompare").pos();
    const fs::path renamed = scratch / std::string(90, 'w');
    fs::copy(drive, renamed, fs::copy_options::recursive);
    open_unchecked(renamed);
    lay_out();
    EXPECT_EQ(find<QWidget>("toCompare").pos(), before);
    const auto buttons = find<QWidget>("toolBar").findChildren<QToolButton*>();
    EXPECT_TRUE(std::ranges::any_of(buttons, [](const QToolButton* button) {
        return button->text() == "Next miss" && button->isVisible();
    }));
    EXPECT_GE(find<ui::AxesView>("query BEV").content_area().width(), 150);
}

}  // namespace
}  // namespace loopscope::test
