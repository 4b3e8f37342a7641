using Microsoft.CodeAnalysis.Diagnostics;

namespace Pdes.Analyzers;

/// <summary>Finds where a handler or a routine, or a method that it calls, reaches outside its LP.</summary>
sealed class HandlerEffects(Bodies bodies, SharedWrites sharedWrites)
{
    readonly Lazy<HashSet<ISymbol>> ofHandlers = new(() => ReachedFrom(IsHandler, bodies));
    readonly Lazy<HashSet<ISymbol>> ofRoutines = new(() => ReachedFrom(IsRoutine, bodies));

    public void Check(OperationBlockAnalysisContext context)
    {
        if (context.OwningSymbol is not IMethodSymbol method) return;
        bool isOfRoutine = ofRoutines.Value.Contains(method);
        if (!isOfRoutine && !IsHandler(method) && !ofHandlers.Value.Contains(method)) return;
        IEnumerable<Diagnostic> effects = context.OperationBlocks
            .SelectMany(block => block.DescendantsAndSelf())
            .Where(operation => !operation.Ancestors().OfType<INameOfOperation>().Any())
            .Select(operation => OutsideWorld.UseIn(operation) ?? sharedWrites.In(operation))
            .OfType<Diagnostic>();
        foreach (Diagnostic effect in effects) context.ReportDiagnostic(isOfRoutine ? ForRoutine(effect) : effect);
    }

    /// <summary>Only the kernel can make a context, so whatever takes one runs inside an event.</summary>
    static bool IsHandler(IMethodSymbol method) =>
        method.Parameters.Any(parameter => parameter.Type.IsModeling("Context"));

    static bool IsRoutine(IMethodSymbol method) => method.ReturnType.IsRoutine();

    /// <summary>The same finding, with the remedies that a routine has.</summary>
    static Diagnostic ForRoutine(Diagnostic effect)
    {
        string code = effect.Location.SourceTree!.GetText().ToString(effect.Location.SourceSpan);
        DiagnosticDescriptor rule = effect.Id == Rules.SharedWrite.Id ? Rules.RoutineWrite : Rules.RoutineOutside;
        return Diagnostic.Create(rule, effect.Location, code.Split('(')[0]);
    }

    static HashSet<ISymbol> ReachedFrom(Func<IMethodSymbol, bool> isStart, Bodies bodies)
    {
        var reached = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol>(bodies.Methods.Where(isStart));
        while (pending.Count > 0)
        {
            IMethodSymbol method = pending.Pop().OriginalDefinition;
            if (!reached.Add(method.PartialImplementationPart ?? method)) continue;
            foreach (IMethodSymbol callee in bodies.Of(method).Select(Callee).OfType<IMethodSymbol>())
                pending.Push(callee);
        }

        return reached;
    }

    static IMethodSymbol? Callee(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IMethodReferenceOperation reference => reference.Method,
        IPropertyReferenceOperation { Parent: IAssignmentOperation assignment } property
            when assignment.Target == property => property.Property.SetMethod,
        IPropertyReferenceOperation { Parent: not INameOfOperation } property => property.Property.GetMethod,
        IBinaryOperation binary => binary.OperatorMethod,
        _ => null,
    };
}
