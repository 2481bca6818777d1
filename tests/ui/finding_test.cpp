#include <QLineEdit>
#include <QMenuBar>

#include <QTextBlock>

#include "core/base/text.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/help/manual_window.h"
#include "ui/panels/pair/method_card.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/plot/curve_plot.h"
#include "ui/views/plot/pr_plot.h"
#include "ui/widgets/number_box.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

/// Finding and seeing things: parameters, help, keys, room, and every method at once.
class FindingThings : public WindowTest {
protected:
    void SetUp() override {
        WindowTest::SetUp();
        open(write_block_drive(scratch / "lap"));
        lay_out();
    }

    void resize_to(const QSize& size) const {
        window->resize(size);
        wait_until([&] { return window->size() == size; });
        lay_out();
    }
};

TEST_F(FindingThings, ASearchUnfoldsItsParametersAndTheThresholdStays) {
    const auto is_shown = [&](const QString& name) {
        return find_in<QWidget>(find<Panel>("Parameters"), name).isVisible();
    };
    EXPECT_TRUE(is_shown("fresco.range_m"));
    EXPECT_FALSE(is_shown("protocol.radius_m"));
    key(Qt::Key_F, Qt::ControlModifier);
    for (const char letter : std::string("RADIUS protocol"))
        QTest::keyClick(window->windowHandle(), letter);
    EXPECT_TRUE(is_shown("protocol.radius_m"));
    EXPECT_FALSE(is_shown("fresco.range_m"));
    EXPECT_TRUE(is_shown("fresco.threshold"));
    find<QLineEdit>("parameterSearch").clear();
    EXPECT_FALSE(is_shown("protocol.radius_m"));
}

TEST_F(FindingThings, F1OpensThePageOfThePanelInFocus) {
    click(find<QLabel>("headline"));
    key(Qt::Key_F1);
    const auto& page = find<QTextBrowser>("manualPage");
    EXPECT_EQ(page.source().fileName(), "debug-a-failed-loop.md");
    EXPECT_EQ(page.textCursor().block().text(), "Causes");

    for (const Panel* panel : window->findChildren<Panel*>()) {
        const QWidget* workspace = panel->parentWidget();
        while (!workspace->inherits("QMainWindow")) workspace = workspace->parentWidget();
        const QUrl wanted(manual_page_for(workspace->objectName(), panel->objectName(), "fresco"));
        SCOPED_TRACE(wanted.toString().toStdString());
        find<ManualWindow>().show_page(wanted.toString());
        EXPECT_EQ(page.source().path(), "/docs/" + wanted.path());
        if (!wanted.hasFragment()) continue;
        EXPECT_EQ(page.textCursor().block().text().toLower().replace(' ', '-'), wanted.fragment());
    }
}

TEST_F(FindingThings, KeysGoBackToTheWindowAfterEnterAndEscapeClosesTheViewMenu) {
    type_into(find_in<NumberBox>(find<QWidget>("fresco.threshold")), "0.3");
    const int query = selected_query();
    key(Qt::Key_Right);
    EXPECT_GT(selected_query(), query);

    settle();
    auto& view = find<CloudView>();
    click(view, view.controls().area_of("View").center());
    ASSERT_TRUE(view.controls().is_menu_open());
    key(Qt::Key_Escape);
    EXPECT_FALSE(view.controls().is_menu_open());
}

TEST_F(FindingThings, EachDisabledMenuItemSaysWhy) {
    int disabled = 0;
    for (const QAction* title : window->menuBar()->actions()) {
        EXPECT_TRUE(title->menu()->toolTipsVisible());
        for (const QAction* item : title->menu()->actions()) {
            if (item->isEnabled() || item->shortcuts().contains(QKeySequence("Ctrl+Y")) ||
                item->shortcut() == QKeySequence::Undo)
                continue;
            ++disabled;
            EXPECT_TRUE(item->toolTip().endsWith(".</p>")) << item->text().toStdString();
        }
    }
    EXPECT_GE(disabled, 5);
}

TEST_F(FindingThings, APanelMaximisesAndComesBack) {
    auto& panel = find<Panel>("Descriptors");
    const QSize size = panel.size();
    QTest::mouseDClick(window->windowHandle(), Qt::LeftButton, {},
                       panel.mapTo(window.get(), QPoint(30, 12)));
    lay_out();
    EXPECT_GT(panel.width(), 0.95 * window->width());
    EXPECT_FALSE(panel.isFloating());
    EXPECT_FALSE(find<Panel>("Loops").isVisible());
    key(Qt::Key_M, Qt::ControlModifier);
    lay_out();
    EXPECT_NEAR(panel.width(), size.width(), 4);
    EXPECT_NEAR(panel.height(), size.height(), 4);
    EXPECT_TRUE(find<Panel>("Loops").isVisible());
}

TEST_F(FindingThings, PlotsHaveRoomOnASmallScreenAndGrowBack) {
    resize_to({1920, 1080});
    auto& plot = find<PrPlot>();
    const int height = plot.height();
    EXPECT_GT(find<ImageView>("query BEV").content_area().height(), 180);
    resize_to({1366, 768});
    plot.repaint();
    EXPECT_GE(plot.axisRect()->height(), 85);
    resize_to({1920, 1080});
    EXPECT_NEAR(plot.height(), height, 4);
}

TEST_F(FindingThings, TickLabelsNeverOverprintHoweverLowAPlotIs) {
    CurvePlot plot("correlation");
    plot.show_curve({.x = {-180, -90, 0, 90, 180}, .y = {0.11, 0.2, 0.62, 0.2, 0.11}}, {});
    plot.show();
    const auto ticks_at = [&](int height) {
        plot.resize(300, height);
        wait_until([&] { return plot.viewport().height() == height; });
        plot.replot();
        const QVector<double> ticks = plot.yAxis->tickVector();
        for (qsizetype i = 1; i < ticks.size(); ++i)
            EXPECT_GE(plot.yAxis->coordToPixel(ticks[i - 1]) - plot.yAxis->coordToPixel(ticks[i]),
                      QFontMetrics(plot.yAxis->tickLabelFont()).ascent())
                << height;
        return ticks.size();
    };
    const qsizetype roomy = ticks_at(300);
    EXPECT_LT(ticks_at(70), roomy);
    ticks_at(90);
    EXPECT_EQ(ticks_at(300), roomy);
}

TEST_F(FindingThings, OnePairIsShownByEveryMethod) {
    inspector().select({loops_with(Outcome::true_loop).back().query});
    key(Qt::Key_6, Qt::ControlModifier);
    settle();
    lay_out();
    std::vector<std::string> images;
    for (const MethodCard* card : window->findChildren<MethodCard*>()) {
        SCOPED_TRACE(card->objectName().toStdString());
        EXPECT_THAT(find_in<QLabel>(*card, "pairFigures").text().toStdString(),
                    mentions("Distance", "off by"));
        EXPECT_FALSE(find_in<QLabel>(*card, "outcome").text().isEmpty());
        for (const ImageView* view : card->findChildren<ImageView*>()) {
            if (view->isVisible()) images.push_back(view->image().name);
        }
    }
    EXPECT_THAT(images, testing::IsSupersetOf({"Structure", "FBEV", "Sinogram", "MIM"}));
}

TEST_F(FindingThings, NoCardCallsAPairOfTwoPlacesATruePositive) {
    inspector().select({loops_with(Outcome::true_loop).back().query});
    key(Qt::Key_6, Qt::ControlModifier);
    settle();
    lay_out();
    type_into(find<NumberBox>("pairMatch"), "60");
    settle();
    ASSERT_EQ(inspector().match(), 60);
    ASSERT_GE(window->findChildren<MethodCard*>().size(), 4);
    const std::vector<Pose>& poses = session().study()->drive().ground_truth.poses;
    const Eigen::Vector3d way = poses[selected_query()].translation() - poses[60].translation();
    for (const MethodCard* card : window->findChildren<MethodCard*>()) {
        EXPECT_EQ(find_in<QLabel>(*card, "outcome").text(), "Not its best match");
        EXPECT_THAT(find_in<QLabel>(*card, "pairSentence").text().toStdString(),
                    mentions(fixed(way.head<2>().norm(), 1) + " m apart"));
    }
}

TEST_F(FindingThings, TurningTheQueryPutsAKeypointWhereTheMatchHasIt) {
    const Axis side{{"x", "m"}, -20, 20};
    TraceImage image{
        .pixels = Image::Zero(4, 4), .rows = side, .columns = side, .from_above = true};
    image.keypoints = {{10, 0}, {0, 10}};
    ImageView view("turned");
    view.show_image(image, {0, 1}, {});
    const QPointF on_the_left = view.position_of_keypoint(1);
    view.set_turn(90);
    EXPECT_LT(QLineF(view.position_of_keypoint(0), on_the_left).length(), 1e-6);
}

}  // namespace
}  // namespace loopscope::test
