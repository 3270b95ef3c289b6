using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace CrrScheduler.Files.Tests;

public sealed class DocsTests
{
    private static readonly MarkdownPipeline AsOnGitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    private static readonly string Root = FindRoot();

    private static readonly string[] Pages =
    [
        .. Directory.GetFiles(Root, "*.md"),
        .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories),
    ];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var links = Pages.SelectMany(LinksOf).ToList();

        Assert.Contains(links, link => link.Anchor is not null);
        Assert.Empty(links.Where(link => !Resolves(link)).Select(link => link.Place));
    }

    [Fact]
    public void The_readme_links_to_every_page()
    {
        var readme = Path.Combine(Root, "README.md");

        Assert.Empty(Pages.Except(LinksOf(readme).Select(link => link.Target).Append(readme)));
    }

    private static bool Resolves(Link link) =>
        link.Anchor is null
            ? Path.Exists(link.Target)
            : File.Exists(link.Target)
                && Parse(link.Target)
                    .Descendants<HeadingBlock>()
                    .Any(heading => heading.GetAttributes().Id == link.Anchor);

    private static IEnumerable<Link> LinksOf(string page) =>
        from link in Parse(page).Descendants<LinkInline>()
        let url = link.Url ?? ""
        where !url.Contains(':', StringComparison.Ordinal)
        let parts = url.Split('#', 2)
        select new Link(
            $"{Path.GetRelativePath(Root, page)}: {url}",
            parts[0].Length == 0 ? page : Path.GetFullPath(parts[0], Path.GetDirectoryName(page)!),
            parts.ElementAtOrDefault(1)
        );

    private static MarkdownDocument Parse(string page) => Markdown.Parse(File.ReadAllText(page), AsOnGitHub);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "CrrScheduler.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run outside the repository.");
        return folder.FullName;
    }

    private sealed record Link(string Place, string Target, string? Anchor);
}
