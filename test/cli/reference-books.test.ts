import { ballastJson } from '../support/ballast.js';
import { describeOnEach } from '../support/databases.js';
import { bookPath, describeWithReference, expectedAfter, expectSameRisk } from '../support/reference.js';

describeWithReference('a life insurer on US Treasury data', () => {
  describeOnEach('on', ({ fresh }) => {
    test('each file leads to the risk that QuantLib gives', async () => {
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
});
