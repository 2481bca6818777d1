#include <fmt/format.h>

#include <QJsonDocument>
#include <QJsonObject>
#include <random>

#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/widgets/banner.h"

namespace loopscope::test {
namespace {

using namespace ui;

/// What the window shows depends only on the project, and not on how it came to be.
class History : public WindowTest {
protected:
    /// Opens it as the File menu does.
    void open_next(const fs::path& drive) const {
        session().open({{drive}, {}, carried_to_another_drive(session().user_config())});
    }

    void add_loop(const ScanPair& pair) const {
        UserConfig user_config = session().user_config();
        user_config.add_loop(pair, Pose::Identity());
        session().edit(user_config, "adding of a loop");
    }

    void act_at_random(std::mt19937& random, const std::array<fs::path, 2>& drives) {
        UserConfig user_config = session().user_config();
        const auto scan = static_cast<int>(random() % 10);
        switch (random() % 9) {
            case 0:
                open_next(drives[random() % 2]);
                return settle();
            case 1:
                return session().set_parameter(kRadius, 4.0 + scan);
            case 2:
                return add_loop({100 + scan, scan});
            case 3:
                user_config.choose_method(scan < 5 ? "ring" : "scan-context");
                return session().edit(user_config, "change of method");
            case 4:
            case 5:
                return session().undo_stack().undo();
            case 6:
                return session().undo_stack().redo();
            case 7:
                return window->show_workspace(std::array{"inspect", "map", "tune"}[scan % 3]);
            default:
                session().save(scratch / "random.loopscope", {});
                return settle();
        }
    }

    fs::path lap = write_block_drive(scratch / "lap");
};

TEST_F(History, ALoopIsNotRedoneIntoAnotherDrive) {
    open_unchecked(lap);
    add_loop({100, 4});
    session().undo_stack().undo();
    open_next(write_block_drive(scratch / "back", "back"));
    settle();
    session().undo_stack().redo();
    EXPECT_FALSE(session().user_config().has_edits());
}

TEST_F(History, AFileOfResultsThatIsSavedAnewIsReadAgainAndItsErrorGoes) {
    open_unchecked(lap);
    const std::vector<Pose> poses = session().study()->drive().ground_truth.poses;
    const auto load = [&](const std::function<std::string(std::size_t)>& row_of) {
        std::string table = "id,x,y\n";
        for (std::size_t i = 0; i < poses.size(); ++i)
            table += fmt::format("{},{}\n", i, row_of(i));
        UserConfig user_config = session().user_config();
        user_config.choose_method("external");
        user_config.assign("external.vectors=" + scratch.write("vectors.csv", table).string());
        session().edit(user_config, "change of file");
        settle();
    };
    const auto shows_error = [&] {
        return std::ranges::any_of(window->findChildren<Banner*>(), &QWidget::isVisible);
    };
    load([](std::size_t i) { return fmt::format("{}.5,0.5", i); });
    EXPECT_LT(session().result()->metrics.best_f1.f1(), 0.2);
    load([](std::size_t /*i*/) { return "left,right"; });
    EXPECT_TRUE(shows_error());
    load([&](std::size_t i) {
        return fmt::format("{:.6f},{:.6f}", poses[i](0, 3), poses[i](1, 3));
    });
    EXPECT_EQ(session().result()->metrics.best_f1.f1(), 1);
    EXPECT_FALSE(std::isnan(inspector().pair()->comparison.distance));
    EXPECT_FALSE(shows_error());
}

TEST_F(History, UndoingALoopBringsThePairsEstimatedReferenceBack) {
    fs::remove(lap / "poses/00.txt");
    open(lap);
    inspector().select({selected_query(), *inspector().match() + 1});
    settle();
    const Pose before = inspector().pair()->reference.value();
    inspector().hand_alignment().add_loop();
    settle();
    ASSERT_NE(inspector().pair()->reference.value_or(Pose::Identity()).matrix(), before.matrix());
    session().undo_stack().undo();
    settle();
    ASSERT_TRUE(inspector().pair()->reference);
    EXPECT_EQ(inspector().pair()->reference->matrix(), before.matrix());
}

TEST_F(History, RandomActionsEndWithTheFiguresOfTheSavedProject) {
    const fs::path blind = scratch / "blind";
    fs::copy(lap, blind, fs::copy_options::recursive);
    fs::remove(blind / "poses/00.txt");
    open(lap);
    std::mt19937 random(34);
    for (int round = 0; round < 3; ++round) {
        for (int action = 0; action < 20; ++action) act_at_random(random, {lap, blind});
        settle();
        session().save(scratch / "random.loopscope", {});
        const Finished finished =
            run_program({built("loopscope-cli"), "eval", scratch / "random.loopscope", "--json"});
        ASSERT_EQ(finished.exit_code, 0) << finished.err;
        const QJsonObject figures = QJsonDocument::fromJson(finished.out.c_str()).object();
        const Result& result = *session().result();
        ASSERT_EQ(figures["max_f1"].isDouble(), result.has_figures()) << round;
        if (!result.has_figures()) continue;
        EXPECT_DOUBLE_EQ(figures["max_f1"].toDouble(), result.metrics.best_f1.f1()) << round;
        EXPECT_DOUBLE_EQ(figures["auc"].toDouble(), result.metrics.auc) << round;
        EXPECT_EQ(figures["revisits"].toInt(), result.metrics.revisits) << round;
    }
}

}  // namespace
}  // namespace loopscope::test
