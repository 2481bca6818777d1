#include <QComboBox>

#include "tests/support/method_harness.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/panels/training_dialog.h"
#include "ui/views/image/image_view.h"
#include "ui/views/plot/curve_plot.h"

namespace loopscope::test {
namespace {

using namespace ui;

class TrainingInTheWindow : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        qputenv("LOOPSCOPE_TRAINER", built("loopscope-train").c_str());
        session().open({.drive = {write_block_drive(scratch / "lap")},
                        .user_config = user_config_of(
                            "disco", "auto",
                            {"train.places=4", "train.steps=100000", "train.check_steps=10"})});
        settle();
    }

    TrainingDialog& start() {
        click(find<QPushButton>("trainModel"));
        auto& dialog = find<TrainingDialog>();
        wait_until([&] { return QTest::qWaitForWindowExposed(&dialog); });
        answer_file_dialog(out);
        click(find<QPushButton>("startTraining"));
        wait_for_step(dialog, 10);
        return dialog;
    }

    static void wait_for_step(const TrainingDialog& dialog, int step) {
        const Trainer& trainer = dialog.trainer();
        wait_until([&] {
            return !trainer.is_running() ||
                   (!trainer.points().empty() && trainer.points().back().step > step);
        });
        if (!trainer.is_running())
            throw std::runtime_error("it ended: " + trainer.report().toStdString());
    }

    fs::path out = scratch / "my network.safetensors";
};

TEST_F(TrainingInTheWindow, ItPlotsLiveStopsLoadsTheResultAndResumes) {
    if (!LOOPSCOPE_HAS_TRAINER) GTEST_SKIP() << "The trainer is not built.";
    EXPECT_THAT(session().result()->model->summary(), mentions("shipped"));
    EXPECT_EQ(find<QComboBox>("layer").count(), 21);
    EXPECT_FALSE(find<ImageView>("query Spectrum").image().strokes.empty());
    TrainingDialog& dialog = start();
    EXPECT_THAT(find<CurvePlot>("Loss").csv(), mentions("\n5,", "\n10,"));
    EXPECT_THAT(find<CurvePlot>("Validation").csv(), mentions("\n0,", "\n10,"));

    const auto stop = [&] {
        click(find<QPushButton>("stopTraining"));
        wait_until([&] { return !dialog.trainer().is_running(); });
        settle();
        return session().result()->model;
    };
    const ModelPointer first = stop();
    EXPECT_THAT(first->summary(), mentions("my network.safetensors", "then lap"));

    const int reached = dialog.trainer().points().back().step;
    click(find<QPushButton>("resumeTraining"));
    wait_for_step(dialog, reached + 5);
    EXPECT_NE(stop()->file_content(), first->file_content());
}

TEST_F(TrainingInTheWindow, WithoutTheTrainerItSaysHowToGetIt) {
    qputenv("LOOPSCOPE_TRAINER", (scratch / "nowhere").c_str());
    click(find<QPushButton>("trainModel"));
    EXPECT_THAT(find<QLabel>("trainingNotice").text().toStdString(), mentions("./run trainer"));
    EXPECT_FALSE(find<QPushButton>("startTraining").isEnabled());
}

TEST_F(TrainingInTheWindow, QuittingSavesAndEndsTheTrainer) {
    if (!LOOPSCOPE_HAS_TRAINER) GTEST_SKIP() << "The trainer is not built.";
    start();
    window.reset();
    EXPECT_TRUE(fs::exists(out) && fs::exists(training::checkpoint_of(out)));
}

}  // namespace
}  // namespace loopscope::test
