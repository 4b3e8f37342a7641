using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers.Tests;

/// <summary>Compiles a piece of a model against the built libraries, as a user's project would.</summary>
static class Snippet
{
    const string Prelude = """
        using System;
        using System.Collections.Generic;
        using System.IO;
        using Pdes.Modeling;
        [System.Runtime.CompilerServices.InlineArray(4)] struct Four<T> { T first; }
        struct Port
        {
            public Line<int> Queue;
            public int Sent;
            public void Push(ref Context<int> sim) => Queue.Add(1, ref sim);
            public bool IsEmpty() => Queue.Count == 0;
        }
        sealed class Counter { int count; public void Raise() => count++; public int Read() => count; }
        static class Globals { public static int Seen; public static readonly int[] Table = new int[4]; }
        abstract class Shop : Model<int>
        {
            public int Total;
            public RandomStream Stream;
            public readonly int[] Sizes = new int[4];
            public readonly List<int> Log = [];
            public readonly Counter Counter = new();
            public readonly TextWriter Writer = TextWriter.Null;
            int[]? table;
            public int[] Table => table ??= new int[4];
            public int NextId() => Total = Total + 1;
            public int[] Fresh => new int[4];
        }
        """;

    public static CSharpCompilation Empty { get; } = CSharpCompilation.Create(
        "Snippet",
        references: ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
        options: new(OutputKind.DynamicallyLinkedLibrary));

    /// <summary>The warnings for an LP with these members, whose handler has this body.</summary>
    public static string[] InLp(string members, string body) => Warnings($$"""
        struct Lp : IProcess<int>
        {
            Line<int> line, other;
            RandomStream stream;
            Port port;
            Four<Line<int>> lanes;
            Slots<Line<int>> lines;
            Map<int, Line<int>> map;
            {{members}}
            public void Handle(in int message, ref Context<int> sim) { var model = sim.Model<Shop>(); {{body}} }
        }
        """);

    /// <summary>Each as its id and its text. An analyser's crash is among them.</summary>
    public static string[] Warnings(string source)
    {
        CSharpCompilation compilation = Empty.AddSyntaxTrees(CSharpSyntaxTree.ParseText(Prelude + source));
        Assert.That(compilation.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error), Is.Empty);
        var warnings = compilation.WithAnalyzers([new ModelAnalyzer()]).GetAnalyzerDiagnosticsAsync().Result;
        return [.. warnings.Select(warning => $"{warning.Id} {warning.GetMessage(null)}")];
    }

    public static void AssertOne(string[] warnings, string id, string text)
    {
        Assert.That(warnings, Has.Length.EqualTo(1), string.Join('\n', warnings));
        Assert.That(warnings[0], Does.StartWith(id).And.Contain(text));
    }
}
