using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Xml.Linq;

namespace CrrScheduler.Tests.Architecture;

public class ProjectTests
{
    /// <summary>Each project may reference only those before it.</summary>
    private static readonly string[] Layers =
    [
        "CrrScheduler.Calendar",
        "CrrScheduler.Clearing",
        "CrrScheduler.Market",
        "CrrScheduler.Files",
        "CrrScheduler.Postgres",
        "CrrScheduler.Operations",
        "CrrScheduler.Simulation",
        "CrrScheduler.Migrations",
        "CrrScheduler",
    ];

    private static readonly string[] DatabaseClockAndWeb =
    [
        "Npgsql",
        "Microsoft.EntityFrameworkCore",
        "EFCore",
        "Microsoft.Data",
        "Dapper",
        "Hangfire",
        "Quartz",
        "NodaTime.Testing",
        "Microsoft.AspNetCore",
        "Microsoft.NET.Sdk.Web",
        "Microsoft.Extensions.Hosting",
        "Serilog.AspNetCore",
        "MailKit",
        "System.Net.Http",
        "System.Net.Sockets",
        "System.Net.Mail",
    ];

    public static TheoryData<string> PureProjects => [.. Layers[..4]];

    [Fact]
    public void Every_project_has_a_place_in_the_order() => Assert.Equal(Layers.Order(), Projects().Keys.Order());

    [Fact]
    public void The_embedded_server_knows_nothing_of_markets() =>
        Assert.Empty(Includes(Projects()["CrrScheduler.Postgres"], "ProjectReference"));

    [Fact]
    public void References_point_only_up_the_list()
    {
        var wrong =
            from project in Projects()
            from reference in Includes(project.Value, "ProjectReference")
            let target = Path.GetFileNameWithoutExtension(reference.Replace('\\', '/'))
            where !Layers.TakeWhile(layer => layer != project.Key).Contains(target)
            select $"{project.Key} references {target}";

        Assert.Empty(wrong);
    }

    [Theory]
    [MemberData(nameof(PureProjects))]
    public void The_first_four_projects_reference_no_database_clock_or_web(string name)
    {
        var project = Projects()[name];
        string[] references =
        [
            (string)project.Attribute("Sdk")!,
            .. Includes(project, "PackageReference"),
            .. Includes(project, "FrameworkReference"),
            .. Assembly.Load(name).GetReferencedAssemblies().Select(assembly => assembly.Name!),
        ];

        Assert.DoesNotContain(references, reference =>
            DatabaseClockAndWeb.Any(banned => reference.StartsWith(banned, StringComparison.Ordinal))
        );
    }

    // NodaTime brings its clock along with its dates, so no reference shows whether a project reads it.
    [Theory]
    [MemberData(nameof(PureProjects))]
    public void The_first_four_projects_are_told_the_time(string name)
    {
        using var image = new PEReader(File.OpenRead(Assembly.Load(name).Location));
        var metadata = image.GetMetadataReader();

        var types = metadata.TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Name));

        Assert.Empty(types.Intersect(["IClock", "SystemClock", "ZonedClock", "TimeProvider"]));
    }

    private static Dictionary<string, XElement> Projects()
    {
        var root = Repository.Root;

        return Directory
            .GetDirectories(Path.Combine(root.FullName, "src"))
            .Append(Path.Combine(root.FullName, "migrations"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .ToDictionary(file => Path.GetFileNameWithoutExtension(file), XElement.Load);
    }

    private static IEnumerable<string> Includes(XElement project, string item) =>
        project.Descendants(item).Attributes("Include").Select(include => include.Value);
}
