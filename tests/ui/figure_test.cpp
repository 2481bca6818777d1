#include <QApplication>
#include <QClipboard>
#include <QPushButton>
#include <QXmlStreamReader>
#include <set>

#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/ui/window_test.h"
#include "ui/style/theme.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/image/image_view.h"
#include "ui/views/plot/pr_plot.h"
#include "ui/views/trajectory/trajectory_view.h"
#include "ui/widgets/figure_dialog.h"
#include "ui/widgets/panel.h"

namespace loopscope::test {
namespace {

using namespace ui;

/// All text of a well-formed SVG file.
std::vector<std::string> texts_in(const std::string& svg) {
    std::vector<std::string> texts;
    QXmlStreamReader reader(QByteArray::fromStdString(svg));
    while (!reader.atEnd()) {
        if (reader.readNext() == QXmlStreamReader::StartElement && reader.name() == u"text")
            texts.push_back(reader.readElementText().toStdString());
    }
    EXPECT_FALSE(reader.hasError()) << reader.errorString().toStdString();
    return texts;
}

class Figures : public WindowTest {
protected:
    fs::path lap = write_block_drive(scratch / "lap");
};

TEST_F(Figures, EachKindHasItsSizeItsAxesAndRealTextAndLeavesTheWindowAsItWas) {
    open(lap);
    for (const auto& [view, texts] : std::vector<std::pair<QWidget*, std::vector<std::string>>>{
             {&find<PrPlot>(), {"recall", "precision", "distance", "relative score"}},
             {&find<ImageView>("query BEV"), {"x (m)", "y (m)", "height (m)"}},
             {&find<TrajectoryView>(), {"x (m)", "y (m)", "true", "missed"}},
             {&find<CloudView>(), {"Alignment"}}}) {
        SCOPED_TRACE(view->metaObject()->className());
        const QImage before = view->grab().toImage();
        const Figure figure{{Figure::Cell(view)}, {{127, 50.8}, 8, 200}};
        EXPECT_THAT(texts_in(figure.svg()), testing::IsSupersetOf(texts));
        EXPECT_THAT(figure.svg(), mentions(R"(width="127mm" height="50.8mm")"));
        EXPECT_THAT(figure.pdf(), mentions("%PDF", "/MediaBox [0 0 360", "/FontDescriptor"));
        const QImage picture = figure.image();
        EXPECT_EQ(picture.size(), QSize(1000, 400));
        EXPECT_EQ(picture.pixelColor(998, 398), Qt::white);
        EXPECT_EQ(view->grab().toImage(), before);
    }
}

TEST_F(Figures, EverySeriesOfEveryWorkspaceCanBeRenamedOrLeftOut) {
    open(lap);
    std::set<std::string> tried;
    for (const char* workspace : {"Inspect", "Compare", "Tune", "Map"}) {
        window->show_workspace(workspace);
        settle();
        for (QWidget* view : window->findChildren<QWidget*>()) {
            if (dynamic_cast<FigureView*>(view) == nullptr || !view->isVisible()) continue;
            Figure figure{{Figure::Cell(view)}, {{180, 100}, 8, 50}};
            QStringList& series = figure.cells[0].text.series;
            if (series.isEmpty()) continue;
            SCOPED_TRACE(view->metaObject()->className());
            tried.insert(view->metaObject()->className());
            series.front() = "Renamed";
            EXPECT_THAT(figure.svg(), mentions("Renamed"));
            const std::size_t texts = texts_in(figure.svg()).size();
            series.front().clear();
            EXPECT_LT(texts_in(figure.svg()).size(), texts);
        }
    }
    EXPECT_THAT(tried,
                testing::IsSupersetOf({"loopscope::ui::TrajectoryView", "loopscope::ui::MapView",
                                       "loopscope::ui::PathsView", "loopscope::ui::ChangesView"}));
}

TEST_F(Figures, ThePanelsButtonComposesAGridThatIsRenamedSavedAndCopied) {
    open(lap);
    click(find_in<QWidget>(find<Panel>("Scores"), "exportPanel"));
    auto& dialog = find<FigureDialog>();
    ASSERT_EQ(dialog.figure().cells.size(), 4);
    QTreeWidgetItem& curve = *find_in<QTreeWidget>(dialog).topLevelItem(0);
    curve.setText(0, "(a) <Ours> & theirs");
    curve.child(0)->setText(0, "FreSCo");
    wait_until([&] { return !find_in<QLabel>(dialog, "figurePreview").pixmap().isNull(); });
    answer_file_dialog(scratch / "grid");
    find_in<QPushButton>(dialog, "Save as SVG…").click();
    EXPECT_THAT(texts_in(read_file(scratch / "grid.svg")),
                testing::IsSupersetOf({"(a) <Ours> & theirs", "FreSCo", "Relative scores"}));
    find_in<QPushButton>(dialog, "Copy").click();
    EXPECT_EQ(QApplication::clipboard()->image().width(), 2138) << "181 mm at 300 dpi";
    EXPECT_EQ(find<PrPlot>().figure_text().series.front(), "distance");
}

TEST_F(Figures, TheCommandLineWritesThemOrNamesTheViews) {
    const auto order = [&](std::vector<std::string> words) {
        words.insert(words.begin(), {built("loopscope"), lap, "--method", "ring", "--set",
                                     "consistency.enabled=false"});
        return run_program(words);
    };
    const std::string curve = scratch / "a=b.svg";
    const Finished finished =
        order({"--figure", "precision-recall=" + curve, "--figure",
               "query-sinogram,match-sinogram=" + (scratch / "pair.png").string(), "--figure-size",
               "254x127", "--figure-dpi", "100", "--figure-name", "distance=RING"});
    ASSERT_EQ(finished.exit_code, 0) << finished.err;
    EXPECT_THAT(texts_in(read_file(curve)), testing::Contains("RING"));
    EXPECT_EQ(QImage((scratch / "pair.png").c_str()).size(), QSize(1000, 500));

    const Finished unknown = order({"--figure", "sinogram=" + curve});
    EXPECT_EQ(unknown.exit_code, 2);
    EXPECT_THAT(unknown.err, mentions("query-sinogram", "descriptors"));
    EXPECT_THAT(order({"--figure", "scores=curve.jpg"}).err, mentions("curve.jpg", ".pdf"));
    EXPECT_THAT(
        order({"--figure", "scores=" + curve, "--figure-size", "20x20", "--figure-text", "48"}).err,
        mentions("too small"));
    EXPECT_THAT(run_program({built("loopscope"), "--figure", "scores=" + curve}).err,
                mentions("needs a drive"));
}

}  // namespace
}  // namespace loopscope::test
