using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers;

/// <summary>Warns of the mistakes in a model that would give a wrong answer in silence. In doubt it is quiet.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
sealed class ModelAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        Rules.LostWrite, Rules.Reference, Rules.MutableStatic, Rules.ReadOnlyHandle, Rules.HandleInMessage,
        Rules.SharedWrite, Rules.Unrepeatable, Rules.Output, Rules.KeptReference, Rules.ForeignAwait,
        Rules.NeverStarted, Rules.RoutineWrite, Rules.RoutineOutside, Rules.UnreadTimeOut,
    ];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSymbolAction(StateFields.Check, SymbolKind.NamedType);
        context.RegisterCompilationStartAction(start =>
        {
            var bodies = new Bodies(start.Compilation);
            var keeping = new Keeping(bodies);
            var changes = new Changes(bodies, keeping);
            var lostWrites = new LostWrites(changes, new Copies(bodies), keeping, new OwnStream(bodies));
            var handlers = new HandlerEffects(bodies, new SharedWrites(bodies, changes));
            start.RegisterOperationAction(lostWrites.Check, OperationKind.Invocation, OperationKind.Argument);
            start.RegisterOperationBlockAction(handlers.Check);
            if (start.Compilation.GetTypeByMetadataName("Pdes.Routines.Routine") is null) return;
            start.RegisterOperationAction(Awaits.CheckAwait, OperationKind.Await);
            start.RegisterOperationAction(Awaits.CheckTimeOut, OperationKind.Await);
            start.RegisterOperationAction(Awaits.CheckStart, OperationKind.Invocation);
            start.RegisterOperationBlockAction(KeptObjects.Check);
        });
    }
}
