using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pdes.Core.Tests.Architecture;

/// <summary>One file of Core that names something declared in another room.</summary>
/// <param name="From">A top folder, or an engine's such as <c>Engines/TimeWarp</c>.</param>
sealed record Use(string From, string To, string File, string Name);

/// <summary>
/// Core's source, compiled. Rooms go by folder, as public types keep their namespace wherever they lie.
/// </summary>
sealed class CoreSource
{
    const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    // A source generator supplies the bodies of partial methods.
    const string PartialMethodWithoutBody = "CS8795";

    readonly CSharpCompilation compilation;

    /// <param name="files">Their text, by their path from Core's folder.</param>
    public CoreSource(IEnumerable<KeyValuePair<string, string>> files)
    {
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        compilation = CSharpCompilation.Create(
            "Core",
            files.Append(new("ImplicitUsings.cs", ImplicitUsings))
                .Select(file => CSharpSyntaxTree.ParseText(file.Value, path: file.Key)),
            assemblies.Where(path => !Path.GetFileName(path).StartsWith("Pdes.", StringComparison.Ordinal))
                .Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
    }

    public IEnumerable<string> Errors =>
        from diagnostic in compilation.GetDiagnostics()
        where diagnostic.Severity == DiagnosticSeverity.Error && diagnostic.Id != PartialMethodWithoutBody
        select diagnostic.ToString();

    public IEnumerable<Use> Uses => compilation.SyntaxTrees.AsParallel().SelectMany(UsesIn).Distinct();

    public static Dictionary<string, string> Files()
    {
        string core = Path.Combine(Repository.Root, "src", "Pdes.Core");
        return Directory.EnumerateFiles(core, "*.cs", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(core, path).Replace('\\', '/'), File.ReadAllText);
    }

    /// <summary>Null for a file outside all folders.</summary>
    public static string? RoomOf(string path) => path.Split('/') switch
    {
        ["Engines", var engine, _, ..] => $"Engines/{engine}",
        [var top, _, ..] => top,
        _ => null,
    };

    IEnumerable<Use> UsesIn(SyntaxTree file)
    {
        if (RoomOf(file.FilePath) is not { } from) yield break;
        SemanticModel meanings = compilation.GetSemanticModel(file);
        foreach (SimpleNameSyntax name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            ISymbol? symbol = meanings.GetSymbolInfo(name).Symbol;
            if (symbol is INamespaceSymbol || symbol?.DeclaringSyntaxReferences is not [var declaration, ..]) continue;
            if (RoomOf(declaration.SyntaxTree.FilePath) is { } to && to != from)
                yield return new(from, to, file.FilePath, symbol.Name);
        }
    }
}
