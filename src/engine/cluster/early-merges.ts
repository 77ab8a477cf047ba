// A merge that waits for the driver to hear of its partials costs every iteration a second trip through
// Ray. So when all the tasks of a group leave together, their merge leaves with them, and waits for them
// on an executor. If anything goes wrong with it, the group is merged in the usual way.
import type { Step } from '../executor.js';
import type { MergeGroup } from '../merge-groups.js';
import { groupBy } from './group-by.js';
import { Ticket } from './placement.js';
import type { RemoteExecutor } from './remote-executor.js';
import { handleOfKept } from './wire-steps.js';

/** Puts the merge of each whole group at the end of the batch that has its first task. Gives their results. */
export function addEarlyMerges(batches: ReadonlyMap<RemoteExecutor, Ticket[]>): unknown[] {
  const leaving = [...batches.values()].flatMap((batch) =>
    batch.flatMap((ticket) => (ticket.member ? [{ ...ticket.member, ticket, batch }] : [])),
  );
  const sent: unknown[] = [];
  for (const [group, members] of groupBy(leaving, ({ group }) => group)) {
    if (members.length < group.size || group.merged) continue;
    members.sort((a, b) => a.partition - b.partition);
    members[0].batch.push(
      mergeOf(
        group,
        members.map(({ ticket }) => ticket),
      ),
    );
    sent.push(group.merged);
  }
  return sent;
}

function mergeOf(group: MergeGroup, members: readonly Ticket[]): Ticket {
  const { task, context } = group;
  const items = members.map(({ id }): Step => ({ kind: 'value', data: handleOfKept(id, 0) }));
  const step: Step = {
    kind: 'task',
    task,
    args: undefined,
    context,
    input: { kind: 'list', items },
  };
  const request = { step, modules: [task.module], broadcasts: [] };
  let ticket!: Ticket;
  group.merged = new Promise((resolve) => {
    ticket = new Ticket(request, members[0].signal, resolve, () => resolve(undefined));
  });
  ticket.isEarly = true;
  return ticket;
}
