#pragma once

#include <QTextBrowser>

namespace loopscope::ui {

/// Shows a Markdown page of the manual. It adds what Qt lacks: anchors at headings, pictures that
/// fit, and the theme's colours.
class ManualPage : public QTextBrowser {
public:
    ManualPage();

protected:
    void doSetSource(const QUrl& url, QTextDocument::ResourceType type) override;
    QVariant loadResource(int type, const QUrl& url) override;

private:
    void restyle();
    void scroll_to_heading(const QString& anchor);
};

}  // namespace loopscope::ui
