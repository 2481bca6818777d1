#include "ui/help/manual_page.h"

#include <QAbstractTextDocumentLayout>
#include <QFile>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextTable>
#include <QToolTip>

#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr int kPageMarginPx = 18;

/// This is the rule that GitHub follows, so the same links work in both.
QString anchor_of(const QString& heading) {
    static const QRegularExpression kPunctuation(R"([^\w\- ])");
    return heading.toLower().remove(kPunctuation).replace(' ', '-');
}

}  // namespace

ManualPage::ManualPage() {
    setObjectName("manualPage");
    setOpenExternalLinks(true);
    document()->setDocumentMargin(kPageMarginPx);
}

void ManualPage::doSetSource(const QUrl& url, QTextDocument::ResourceType /*type*/) {
    const QUrl target = source().resolved(url);
    if (!target.path().endsWith(".md") || !QFile::exists(":" + target.path())) {
        QToolTip::showText(QCursor::pos(),
                           plain_tooltip(target.path().mid(1) +
                                         " is not part of the manual. It comes with the source."));
        return;
    }
    // The page is laid out once, and not after each change of a format.
    document()->setLayoutEnabled(false);
    QTextBrowser::doSetSource(target, QTextDocument::MarkdownResource);
    restyle();
    document()->setLayoutEnabled(true);
    if (target.hasFragment()) scroll_to_heading(target.fragment());
}

QVariant ManualPage::loadResource(int type, const QUrl& url) {
    if (type != QTextDocument::ImageResource) return QTextBrowser::loadResource(type, url);
    // All pictures of the manual lie in one folder.
    QImage image(":/docs/images/" + url.fileName());
    const int room_px = qRound((width() - 3 * kPageMarginPx) * devicePixelRatioF());
    if (image.width() > room_px) image = image.scaledToWidth(room_px, Qt::SmoothTransformation);
    image.setDevicePixelRatio(devicePixelRatioF());
    return image;
}

void ManualPage::restyle() {
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        QTextBlockFormat format = block.blockFormat();
        if (format.headingLevel() > 0) {
            format.setTopMargin(kPageMarginPx);
            format.setBottomMargin(6);
        }
        if (format.hasProperty(QTextFormat::BlockCodeFence)) format.setBackground(theme().raised);
        cursor.setBlockFormat(format);
        for (const QTextLayout::FormatRange& part : block.textFormats()) {
            if (!part.format.isAnchor()) continue;
            cursor.setPosition(block.position() + part.start);
            cursor.setPosition(block.position() + part.start + part.length,
                               QTextCursor::KeepAnchor);
            QTextCharFormat link;
            link.setForeground(theme().accent);
            cursor.mergeCharFormat(link);
        }
    }
    for (QTextFrame* frame : document()->rootFrame()->childFrames()) {
        auto* table = qobject_cast<QTextTable*>(frame);
        if (table == nullptr) continue;
        QTextTableFormat format = table->format();
        format.setBorder(0);
        format.setCellSpacing(0);
        format.setCellPadding(5);
        format.setTopMargin(6);
        format.setBottomMargin(8);
        table->setFormat(format);
        for (int row = 0; row < table->rows(); row += 2) {
            for (int column = 0; column < table->columns(); ++column) {
                QTextTableCell cell = table->cellAt(row, column);
                QTextCharFormat shaded = cell.format();
                shaded.setBackground(theme().raised);
                cell.setFormat(shaded);
            }
        }
    }
}

void ManualPage::scroll_to_heading(const QString& anchor) {
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
        if (block.blockFormat().headingLevel() == 0 || anchor_of(block.text()) != anchor) continue;
        document()->size();  // This finishes the layout, which gives the scroll bar its range.
        setTextCursor(QTextCursor(block));
        verticalScrollBar()->setValue(
            qRound(document()->documentLayout()->blockBoundingRect(block).top()));
        return;
    }
}

}  // namespace loopscope::ui
