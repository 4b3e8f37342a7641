using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pdes.Core.Tests.Architecture;

/// <summary>One file of a project that names something declared in another.</summary>
sealed record Use(string File, string DeclaredIn, string Name);

/// <summary>The source of a project, compiled.</summary>
sealed class ProjectSource
{
    const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    // Source generators supply the bodies of partial methods, and the members of a JSON context.
    static readonly string[] LeftToGenerators = ["CS8795", "CS0534", "CS7036", "CS0117"];

    // Reading an assembly's metadata takes far longer than compiling against it.
    static readonly ConcurrentDictionary<string, MetadataReference> References = [];

    readonly CSharpCompilation compilation;

    /// <param name="files">Their text, by their path from the project's folder.</param>
    public ProjectSource(string project, IEnumerable<KeyValuePair<string, string>> files)
    {
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
        string[] ours = Listed(project, "ProjectReference");
        bool IsUsed(string name) => !name.StartsWith("Pdes.", StringComparison.Ordinal) || ours.Contains(name);
        compilation = CSharpCompilation.Create(
            project,
            files.Append(new("ImplicitUsings.cs", ImplicitUsings))
                .Select(file => CSharpSyntaxTree.ParseText(file.Value, path: file.Key)),
            assemblies.Where(path => IsUsed(Path.GetFileNameWithoutExtension(path)))
                .Select(path => References.GetOrAdd(path, _ => MetadataReference.CreateFromFile(path))),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
    }

    public IEnumerable<string> Errors =>
        from diagnostic in compilation.GetDiagnostics()
        where diagnostic.Severity == DiagnosticSeverity.Error && !LeftToGenerators.Contains(diagnostic.Id)
        select diagnostic.ToString();

    public IEnumerable<Use> Uses => compilation.SyntaxTrees.AsParallel().SelectMany(file => UsesIn(file)).Distinct();

    public IEnumerable<Use> UsesIn(string file) =>
        UsesIn(compilation.SyntaxTrees.Single(tree => tree.FilePath == file));

    public static Dictionary<string, string> FilesOf(string project)
    {
        string folder = Path.Combine(Repository.Root, "src", project);
        return Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(folder, path).Replace('\\', '/'), File.ReadAllText);
    }

    /// <summary>The projects that its project file names in elements of one kind.</summary>
    public static string[] Listed(string project, string element) =>
    [
        .. XDocument.Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj"))
            .Descendants(element)
            .Select(item => Path.GetFileName((string)item.Attribute("Include")!).Replace(".csproj", "")),
    ];

    IEnumerable<Use> UsesIn(SyntaxTree file)
    {
        SemanticModel meanings = compilation.GetSemanticModel(file);
        foreach (SimpleNameSyntax name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            ISymbol? symbol = meanings.GetSymbolInfo(name).Symbol;
            if (symbol is not INamespaceSymbol && symbol?.DeclaringSyntaxReferences is [var declaration, ..])
                yield return new(file.FilePath, declaration.SyntaxTree.FilePath, symbol.Name);
        }
    }
}
