import { ballastJson } from '../support/ballast.js';
import { databaseKinds } from '../support/databases.js';
import { bookPath, describeWithReference, expectedAfter, expectSameRisk } from '../support/reference.js';

const kinds = databaseKinds();

describeWithReference('a life insurer on US Treasury data', () => {
  test.each(kinds)('on $kind, each file leads to the risk that QuantLib gives', async ({ fresh }) => {
    const env = { BALLAST_DB: await fresh() };
    for (const name of ['life-opening.jsonl', 'life-activity.jsonl']) {
      expect(await ballastJson(['import', bookPath(name)], { env })).toMatchObject({ duplicates: 0 });
      expectSameRisk(await ballastJson(['risk', 'life'], { env }), expectedAfter(name).risk);
    }
    expectSameRisk(
      await ballastJson(['risk', 'life', '--as-of', '2023-07-17'], { env }),
      expectedAfter('life-opening.jsonl').risk,
    );
  });
});
