using Microsoft.Playwright;

namespace Nanowatt.Tests.Reports;

/// <summary>One headless Chromium for a class of tests, started when it is first needed.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IPlaywright? driver;
    private IBrowser? chromium;

    /// <summary>
    /// Opens a report offline, waits until it is drawn, and lets a test look. Any console error or request fails the
    /// test.
    /// </summary>
    public async Task Open(string path, Func<IPage, Task> look)
    {
        string program = Needs.Program("chromium", "chromium-browser", "google-chrome");
        driver ??= await Playwright.CreateAsync();
        chromium ??= await driver.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = ["--disable-gpu"] });
        await using var context = await chromium.NewContextAsync(
            new()
            {
                Offline = true,
                ViewportSize = new() { Width = 1200, Height = 900 },
            }
        );
        var page = await context.NewPageAsync();
        page.SetDefaultTimeout(180_000);
        string address = new Uri(path).AbsoluteUri;
        List<string> trouble = [];
        var crashed = new TaskCompletionSource();
        page.Console += (_, message) => trouble.AddRange(message.Type == "error" ? [message.Text] : []);
        page.Request += (_, request) => trouble.AddRange(request.Url == address ? [] : [$"asked for {request.Url}"]);
        page.PageError += (_, error) =>
        {
            trouble.Add(error);
            crashed.TrySetResult();
        };

        await page.GotoAsync(address);
        await Task.WhenAny(page.Locator("body[data-drawn]").WaitForAsync(), crashed.Task);
        Assert.Empty(trouble);
        Assert.Equal(0, await page.Locator(".plot:not(:has(.trace path))").CountAsync());
        Assert.NotEqual(0, await page.Locator(".plot").CountAsync());
        await look(page);
        Assert.Empty(trouble);
    }

    public async ValueTask DisposeAsync()
    {
        if (chromium is not null)
        {
            await chromium.DisposeAsync();
        }

        driver?.Dispose();
    }
}
