using System.Text.RegularExpressions;
using Mono.Cecil;

namespace CrrScheduler.Tests.Architecture;

/// <summary>One of our types, or one of our source files, using another namespace of ours.</summary>
internal sealed record TypeUse(string From, string User, string To, string Used)
{
    public override string ToString() => $"{From}.{User} uses {To} {Used}";
}

/// <summary>
/// Reads who uses whom from the compiled code, where no <c>global using</c> or parent namespace can hide it, and from the
/// sources' own <c>using</c> lines, because a constant leaves no trace once compiled.
/// </summary>
internal static partial class TypeUses
{
    private const string Ours = "CrrScheduler";

    public static IReadOnlyList<TypeUse> All { get; } =
    [
        .. Compiled()
            .Concat(Written())
            .Where(use =>
                use.From != use.To
                && use.From.StartsWith(Ours, StringComparison.Ordinal)
                && use.To.StartsWith(Ours, StringComparison.Ordinal)
            )
            .Distinct(),
    ];

    private static IEnumerable<string> Projects =>
        Directory
            .GetDirectories(Path.Combine(Repository.Root.FullName, "src"))
            .Where(folder => Directory.GetFiles(folder, "*.csproj").Length > 0);

    private static IEnumerable<TypeUse> Compiled()
    {
        foreach (var name in Projects.Select(Path.GetFileName))
        {
            using var module = ModuleDefinition.ReadModule(
                Path.Combine(AppContext.BaseDirectory, name == Ours ? "crr.dll" : $"{name}.dll")
            );
            foreach (var type in module.GetTypes())
            {
                var user = Outermost(type);
                foreach (var used in Mentions(type).SelectMany(Parts).Distinct().Select(Outermost))
                    yield return new TypeUse(user.Namespace, user.Name, used.Namespace, used.Name);
            }
        }
    }

    private static IEnumerable<TypeUse> Written() =>
        from project in Projects
        from file in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
        where Path.GetRelativePath(project, file).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj")
        let text = File.ReadAllText(file)
        from line in UsingLine().Matches(text)
        select new TypeUse(
            NamespaceLine().Match(text).Groups[1].Value,
            Path.GetFileNameWithoutExtension(file),
            line.Groups[1].Value,
            ""
        );

    private static IEnumerable<TypeReference?> Mentions(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(each => each.InterfaceType),
            .. type.CustomAttributes.Select(each => each.AttributeType),
            .. type.Fields.Select(field => field.FieldType),
            .. type.Methods.SelectMany(method =>
                method.Parameters.Select(each => each.ParameterType).Append(method.ReturnType)
            ),
            .. type
                .Methods.Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions)
                .SelectMany(instruction =>
                    instruction.Operand switch
                    {
                        TypeReference used => [used],
                        GenericInstanceMethod call => call.GenericArguments.Append(call.DeclaringType),
                        MemberReference member => [member.DeclaringType],
                        _ => [],
                    }
                ),
        ];

    private static IEnumerable<TypeReference> Parts(TypeReference? type) =>
        type switch
        {
            null or GenericParameter => [],
            GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
            TypeSpecification wrapped => Parts(wrapped.ElementType),
            _ => [type],
        };

    private static TypeReference Outermost(TypeReference type) =>
        type.DeclaringType is { } outer ? Outermost(outer) : type;

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();
}
