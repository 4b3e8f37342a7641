using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace Pdes.Analyzers;

/// <summary>
/// Finds the objects that a routine has made and still needs after an await. Where an object may be one of the model's,
/// it is quiet, and the run checks it.
/// </summary>
static class KeptObjects
{
    const string UseValues = "Use a struct, a Store or a Variable, or be done with it before the await";
    const string PassValues = "A routine keeps its arguments, so pass plain values";
    const string AwaitFirst = "Await into a local, and then make the text";
    const string MakeStruct = "Make its class a struct, or make the routine a method of the model";
    const string UseIndex = "Go through an array or a List of the model, count with a for loop, or use a Store";
    const string CaptureNothing = "A lambda makes an object of the variables that it captures. "
        + "Move it into a plain method, or for a store use GetFor";

    public static void Check(OperationBlockAnalysisContext context)
    {
        foreach (IOperation block in context.OperationBlocks)
        {
            List<(SyntaxNode Syntax, string Remedy)> found = [.. block.Descendants().SelectMany(KeptBy)];
            if (context.OwningSymbol.HasFrame() && block is IBlockOperation)
                found.AddRange(KeptLocals(context.GetControlFlowGraph(block)).Select(local => (local, UseValues)));
            foreach ((SyntaxNode syntax, string remedy) in found)
                context.ReportDiagnostic(Diagnostic.Create(Rules.KeptReference, syntax.GetLocation(), syntax, remedy));
        }
    }

    static IEnumerable<(SyntaxNode, string)> KeptBy(IOperation operation) => operation switch
    {
        IArgumentOperation { Parent: IInvocationOperation call } argument
            when call.TargetMethod.HasFrame() && IsNew(ValueOf(argument.Value)) =>
                [(argument.Value.Syntax, PassValues)],
        IInvocationOperation { Instance: { } owner } call when call.TargetMethod.HasFrame() && IsNew(ValueOf(owner)) =>
            [(owner.Syntax, MakeStruct)],
        IForEachLoopOperation loop when AwaitsIn(loop.Body).Any() && HasNewEnumerator(loop.Collection.Unconverted()) =>
            [(loop.Collection.Syntax, UseIndex)],
        IAnonymousFunctionOperation lambda => KeptCaptures(lambda).Take(1).Select(use => (use.Syntax, CaptureNothing)),
        IInterpolatedStringOperation text when AwaitsAfterFirstHole(text) => [(text.Syntax, AwaitFirst)],
        _ => [],
    };

    static bool AwaitsAfterFirstHole(IInterpolatedStringOperation text) =>
        text.Parts.OfType<IInterpolationOperation>().Skip(1).SelectMany(AwaitsIn).Any();

    static IOperation ValueOf(IOperation value) =>
        (value.Unconverted() as ILocalReferenceOperation)?.OnlyValue() ?? value;

    static bool IsNew(IOperation value) => value switch
    {
        { ConstantValue.HasValue: true } or { Type.IsReferenceType: false } => false,
        IConversionOperation { OperatorMethod: null } conversion =>
            conversion.Operand.Type?.IsValueType == true || IsNew(conversion.Operand),
        IObjectCreationOperation or IArrayCreationOperation or ICollectionExpressionOperation => true,
        IAnonymousObjectCreationOperation or IInterpolatedStringOperation or ICaughtExceptionOperation => true,
        IBinaryOperation { Type.SpecialType: SpecialType.System_String } => true,

        // Such as ToList or ToString, but not First, which may give one of the model's objects.
        IInvocationOperation { TargetMethod: var method } =>
            method.OriginalDefinition.ReturnType.TypeKind != TypeKind.TypeParameter
            && method.ContainingNamespace.ToDisplayString().Split('.')[0] == "System",
        _ => false,
    };

    static bool HasNewEnumerator(IOperation collection) =>
        IsNew(ValueOf(collection)) || collection.Type?.TypeKind == TypeKind.Interface;

    /// <summary>Those of the same routine, and not of a function within it.</summary>
    static IEnumerable<IOperation> AwaitsIn(IOperation scope) => scope.DescendantsAndSelf().OfType<IAwaitOperation>()
        .Where(wait => wait.Function() is var function && function.HasFrame() && function.Is(scope.Function()));

    /// <summary>The compiler makes one object for the captured variables of a block, as that block begins.</summary>
    static IEnumerable<IOperation> KeptCaptures(IAnonymousFunctionOperation lambda)
    {
        IInvocationOperation? taker = lambda.Ancestors().OfType<IInvocationOperation>().FirstOrDefault();
        bool isKeptByWait = taker?.Type.IsRoutine() == true;
        IEnumerable<IOperation> uses =
            lambda.Descendants().Where(part => part is ILocalReferenceOperation or IParameterReferenceOperation);
        foreach (IOperation use in uses)
        {
            ISymbol variable = use.Named()!;
            bool isCaptured = !use.IsThis() && !use.ConstantValue.HasValue
                && !variable.Locations.Any(declared => lambda.Syntax.Span.Contains(declared.SourceSpan));
            if (isCaptured && (isKeptByWait || IsUsedAfterAwait(variable, lambda))) yield return use;
        }
    }

    static bool IsUsedAfterAwait(ISymbol variable, IOperation lambda)
    {
        IOperation[] blocks = [.. lambda.Ancestors().Where(outer => outer is IBlockOperation or ILoopOperation)];
        IOperation? scope = Array.Find(blocks, block => block.Syntax.Span.Contains(variable.Locations[0].SourceSpan))
            ?? blocks.LastOrDefault();
        if (scope is null) return false;
        IOperation[] uses = [.. scope.Descendants().Where(operation => operation.Names(variable))];
        return AwaitsIn(scope).Any(wait => Array.Exists(uses, use => use.Syntax.SpanStart >= wait.Syntax.Span.End));
    }

    static IEnumerable<SyntaxNode> KeptLocals(ControlFlowGraph graph)
    {
        IOperation[][] steps = [.. graph.Blocks.Select(block =>
            block.Operations.Append(block.BranchValue).OfType<IOperation>().SelectMany(InOrderOfEvaluation).ToArray())];
        return
            from block in graph.Blocks
            from index in Enumerable.Range(0, steps[block.Ordinal].Length)
            let assignment = steps[block.Ordinal][index] as ISimpleAssignmentOperation
            where assignment is { Target: ILocalReferenceOperation } && IsNew(assignment.Value)
            let use = UseAfterAwait(assignment.Target.Named()!, steps, block, index + 1)
            where use is not null
            select use.Syntax;
    }

    /// <summary>The local that an assignment writes is not read, and is left out.</summary>
    static IEnumerable<IOperation> InOrderOfEvaluation(IOperation operation)
    {
        IEnumerable<IOperation> parts = operation.ChildOperations;
        if (operation is ISimpleAssignmentOperation { Target: ILocalReferenceOperation } set) parts = [set.Value];
        return parts.SelectMany(InOrderOfEvaluation).Append(operation);
    }

    /// <summary>Follows every path from a step, until the local gets another value.</summary>
    static IOperation? UseAfterAwait(ISymbol local, IOperation[][] steps, BasicBlock first, int firstStep)
    {
        var pending = new Stack<(BasicBlock Block, int Step, bool HasWaited)>([(first, firstStep, false)]);
        HashSet<(int, bool)> seen = [];
        while (pending.Count > 0)
        {
            (BasicBlock block, int from, bool hasWaited) = pending.Pop();
            IOperation[] ahead = [.. steps[block.Ordinal].Skip(from).TakeWhile(step => !Overwrites(step))];
            foreach (IOperation step in ahead)
            {
                if (hasWaited && step.Names(local)) return step;
                hasWaited |= step is IAwaitOperation;
            }

            if (from + ahead.Length < steps[block.Ordinal].Length) continue;
            BasicBlock?[] following =
                [block.FallThroughSuccessor?.Destination, block.ConditionalSuccessor?.Destination];
            foreach (BasicBlock? next in following)
                if (next is not null && seen.Add((next.Ordinal, hasWaited))) pending.Push((next, 0, hasWaited));
        }

        return null;

        bool Overwrites(IOperation step) => step.Assigned().Any(target => target.Names(local));
    }
}
