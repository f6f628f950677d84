import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Form',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveIntegerField(verbose_name='number')),
                ('times_used', models.PositiveIntegerField(default=0, verbose_name='times used')),
                ('withdrawn', models.BooleanField(default=False, verbose_name='withdrawn')),
            ],
            options={
                'verbose_name': 'form',
                'verbose_name_plural': 'forms',
            },
        ),
        migrations.CreateModel(
            name='Bank',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, unique=True, verbose_name='name')),
                ('description', models.TextField(blank=True, verbose_name='description')),
                ('scale', models.FloatField(blank=True, null=True, verbose_name='scale constant D')),
                ('synced_at', models.DateTimeField(editable=False, null=True, verbose_name='last refreshed from its linked table')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
            ],
            options={
                'verbose_name': 'bank',
                'verbose_name_plural': 'banks',
                'ordering': ['name'],
                'constraints': [models.CheckConstraint(condition=models.Q(('scale__gt', 0)), name='itembank_bank_scale_positive')],
            },
        ),
        migrations.CreateModel(
            name='HistoricalStimulus',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('code', models.CharField(max_length=100, verbose_name='id')),
                ('title', models.CharField(blank=True, max_length=200, verbose_name='title')),
                ('text', models.TextField(blank=True, verbose_name='text')),
                ('attributes', models.JSONField(blank=True, default=dict, verbose_name='attributes')),
                ('history_change_reason', models.TextField(null=True)),
                ('history_id', models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bank', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.bank', verbose_name='bank')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'historical stimulus',
                'verbose_name_plural': 'historical stimuli',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Item',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('model', models.CharField(blank=True, choices=[('1PL', '1PL'), ('2PL', '2PL'), ('3PL', '3PL'), ('4PL', '4PL'), ('PCM', 'PCM'), ('GPCM', 'GPCM'), ('GRM', 'GRM')], max_length=4, verbose_name='model')),
                ('a', models.FloatField(blank=True, null=True, verbose_name='discrimination (a)')),
                ('b', models.FloatField(blank=True, null=True, verbose_name='difficulty (b)')),
                ('c', models.FloatField(blank=True, null=True, verbose_name='guessing (c)')),
                ('u', models.FloatField(blank=True, null=True, verbose_name='upper asymptote (u)')),
                ('steps', models.JSONField(blank=True, default=list, verbose_name='steps or thresholds')),
                ('code', models.CharField(max_length=100, verbose_name='id')),
                ('status', models.CharField(choices=[('draft', 'Draft'), ('review', 'In review'), ('active', 'Active'), ('retired', 'Retired')], default='draft', max_length=10, verbose_name='status')),
                ('kind', models.CharField(blank=True, choices=[('single', 'Single choice'), ('multiple', 'Multiple choice'), ('short', 'Short answer'), ('open', 'Open response')], max_length=10, verbose_name='kind')),
                ('stem', models.TextField(blank=True, verbose_name='stem')),
                ('options', models.JSONField(blank=True, default=list, verbose_name='options')),
                ('key', models.JSONField(blank=True, default=list, verbose_name='key')),
                ('content_reference', models.CharField(blank=True, max_length=500, verbose_name='content held elsewhere')),
                ('attributes', models.JSONField(blank=True, default=dict, verbose_name='attributes')),
                ('exposure_count', models.PositiveBigIntegerField(default=0, editable=False, verbose_name='times delivered')),
                ('source_key', models.CharField(blank=True, editable=False, max_length=255, verbose_name='key in the linked table')),
                ('version', models.PositiveIntegerField(default=1, editable=False)),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='items', to='itembank.bank', verbose_name='bank')),
                ('enemies', models.ManyToManyField(blank=True, to='itembank.item', verbose_name='enemies')),
            ],
            options={
                'verbose_name': 'item',
                'verbose_name_plural': 'items',
                'permissions': [('activate_item', 'Can activate item'), ('retire_item', 'Can retire item')],
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('pk', models.CompositePrimaryKey('form', 'position', blank=True, editable=False, primary_key=True, serialize=False)),
                ('position', models.PositiveSmallIntegerField(verbose_name='position')),
                ('form', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='memberships', to='itembank.form')),
                ('item', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='memberships', to='itembank.item')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Pool',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, unique=True, verbose_name='name')),
                ('status', models.CharField(choices=[('building', 'Being built'), ('ready', 'Ready'), ('published', 'Published'), ('retired', 'Retired'), ('deleting', 'Being deleted')], default='building', max_length=10, verbose_name='status')),
                ('scale', models.FloatField(verbose_name='scale constant D')),
                ('length', models.PositiveIntegerField(verbose_name='items in a form')),
                ('blueprint', models.JSONField(default=dict)),
                ('form_count', models.PositiveIntegerField(default=0, verbose_name='forms')),
                ('used_count', models.PositiveIntegerField(default=0, verbose_name='forms used')),
                ('withdrawn_count', models.PositiveIntegerField(default=0, verbose_name='forms withdrawn')),
                ('left_count', models.PositiveIntegerField(default=0, verbose_name='forms left')),
                ('reuse_forms', models.BooleanField(default=False, verbose_name='reuse the least-used forms once the pool is spent')),
                ('needs_recheck', models.BooleanField(default=False, verbose_name='needs re-checking')),
                ('verification', models.JSONField(default=dict)),
                ('summary', models.JSONField(default=dict)),
                ('recheck', models.JSONField(default=dict)),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('published_at', models.DateTimeField(blank=True, null=True, verbose_name='published')),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='pools', to='itembank.bank', verbose_name='bank')),
            ],
            options={
                'verbose_name': 'pool',
                'verbose_name_plural': 'pools',
                'permissions': [('publish_pool', 'Can publish pool'), ('export_pool', 'Can export pool')],
            },
        ),
        migrations.AddField(
            model_name='form',
            name='pool',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='stored_forms', to='itembank.pool'),
        ),
        migrations.CreateModel(
            name='DeliveryToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('digest', models.CharField(editable=False, max_length=64, unique=True)),
                ('prefix', models.CharField(editable=False, max_length=12, verbose_name='starts with')),
                ('sees_keys', models.BooleanField(default=False, verbose_name='may see answer keys')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('revoked_at', models.DateTimeField(editable=False, null=True, verbose_name='revoked')),
                ('pools', models.ManyToManyField(related_name='tokens', to='itembank.pool', verbose_name='pools')),
            ],
            options={
                'verbose_name': 'delivery token',
                'verbose_name_plural': 'delivery tokens',
            },
        ),
        migrations.CreateModel(
            name='Assignment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('candidate', models.CharField(max_length=200, verbose_name='candidate')),
                ('attempt', models.PositiveIntegerField(default=1, verbose_name='attempt')),
                ('offline', models.BooleanField(default=False, verbose_name='reported after offline delivery')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='assigned')),
                ('form', models.ForeignKey(on_delete=django.db.models.deletion.DO_NOTHING, related_name='assignments', to='itembank.form', verbose_name='form')),
                ('pool', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='assignments', to='itembank.pool', verbose_name='pool')),
            ],
            options={
                'verbose_name': 'assignment',
                'verbose_name_plural': 'assignments',
                'default_permissions': ('add', 'view'),
            },
        ),
        migrations.CreateModel(
            name='PoolItem',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('model', models.CharField(blank=True, choices=[('1PL', '1PL'), ('2PL', '2PL'), ('3PL', '3PL'), ('4PL', '4PL'), ('PCM', 'PCM'), ('GPCM', 'GPCM'), ('GRM', 'GRM')], max_length=4, verbose_name='model')),
                ('a', models.FloatField(blank=True, null=True, verbose_name='discrimination (a)')),
                ('b', models.FloatField(blank=True, null=True, verbose_name='difficulty (b)')),
                ('c', models.FloatField(blank=True, null=True, verbose_name='guessing (c)')),
                ('u', models.FloatField(blank=True, null=True, verbose_name='upper asymptote (u)')),
                ('steps', models.JSONField(blank=True, default=list, verbose_name='steps or thresholds')),
                ('code', models.CharField(max_length=100, verbose_name='id')),
                ('attributes', models.JSONField(default=dict, verbose_name='attributes')),
                ('stimulus_code', models.CharField(blank=True, max_length=100, verbose_name='stimulus')),
                ('stimulus_attributes', models.JSONField(default=dict)),
                ('enemy_ids', models.JSONField(default=list)),
                ('exposure_count', models.PositiveBigIntegerField(default=0, verbose_name='times delivered before the pool was built')),
                ('form_count', models.PositiveIntegerField(default=0, verbose_name='forms')),
                ('withdrawn', models.BooleanField(default=False, verbose_name='withdrawn')),
                ('item', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='pool_items', to='itembank.item')),
                ('pool', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='items', to='itembank.pool')),
            ],
        ),
        migrations.CreateModel(
            name='Stimulus',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=100, verbose_name='id')),
                ('title', models.CharField(blank=True, max_length=200, verbose_name='title')),
                ('text', models.TextField(blank=True, verbose_name='text')),
                ('attributes', models.JSONField(blank=True, default=dict, verbose_name='attributes')),
                ('version', models.PositiveIntegerField(default=1, editable=False)),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='stimuli', to='itembank.bank', verbose_name='bank')),
            ],
            options={
                'verbose_name': 'stimulus',
                'verbose_name_plural': 'stimuli',
            },
        ),
        migrations.AddField(
            model_name='item',
            name='stimulus',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='items', to='itembank.stimulus', verbose_name='stimulus'),
        ),
        migrations.CreateModel(
            name='HistoricalItem',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('model', models.CharField(blank=True, choices=[('1PL', '1PL'), ('2PL', '2PL'), ('3PL', '3PL'), ('4PL', '4PL'), ('PCM', 'PCM'), ('GPCM', 'GPCM'), ('GRM', 'GRM')], max_length=4, verbose_name='model')),
                ('a', models.FloatField(blank=True, null=True, verbose_name='discrimination (a)')),
                ('b', models.FloatField(blank=True, null=True, verbose_name='difficulty (b)')),
                ('c', models.FloatField(blank=True, null=True, verbose_name='guessing (c)')),
                ('u', models.FloatField(blank=True, null=True, verbose_name='upper asymptote (u)')),
                ('steps', models.JSONField(blank=True, default=list, verbose_name='steps or thresholds')),
                ('code', models.CharField(max_length=100, verbose_name='id')),
                ('status', models.CharField(choices=[('draft', 'Draft'), ('review', 'In review'), ('active', 'Active'), ('retired', 'Retired')], default='draft', max_length=10, verbose_name='status')),
                ('kind', models.CharField(blank=True, choices=[('single', 'Single choice'), ('multiple', 'Multiple choice'), ('short', 'Short answer'), ('open', 'Open response')], max_length=10, verbose_name='kind')),
                ('stem', models.TextField(blank=True, verbose_name='stem')),
                ('options', models.JSONField(blank=True, default=list, verbose_name='options')),
                ('key', models.JSONField(blank=True, default=list, verbose_name='key')),
                ('content_reference', models.CharField(blank=True, max_length=500, verbose_name='content held elsewhere')),
                ('attributes', models.JSONField(blank=True, default=dict, verbose_name='attributes')),
                ('source_key', models.CharField(blank=True, editable=False, max_length=255, verbose_name='key in the linked table')),
                ('history_change_reason', models.TextField(null=True)),
                ('history_id', models.BigAutoField(editable=False, primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bank', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.bank', verbose_name='bank')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('stimulus', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.stimulus', verbose_name='stimulus')),
            ],
            options={
                'verbose_name': 'historical item',
                'verbose_name_plural': 'historical items',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(blank=True, max_length=20)),
                ('name', models.CharField(max_length=255)),
                ('data', models.BinaryField()),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('parent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='companions', to='itembank.upload')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Image',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('content_type', models.CharField(editable=False, max_length=50)),
                ('data', models.BinaryField()),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='images', to='itembank.bank', verbose_name='bank')),
            ],
            options={
                'verbose_name': 'image',
                'verbose_name_plural': 'images',
                'constraints': [models.UniqueConstraint(fields=('bank', 'name'), name='itembank_image_name_unique')],
            },
        ),
        migrations.AddIndex(
            model_name='form',
            index=models.Index(condition=models.Q(('withdrawn', False)), fields=['pool', 'times_used', 'number'], name='itembank_form_next'),
        ),
        migrations.AddIndex(
            model_name='form',
            index=models.Index(condition=models.Q(('withdrawn', True)), fields=['pool', 'number'], name='itembank_form_withdrawn'),
        ),
        migrations.AddIndex(
            model_name='form',
            index=models.Index(condition=models.Q(('times_used__gt', 0)), fields=['pool', 'number'], name='itembank_form_used'),
        ),
        migrations.AddConstraint(
            model_name='form',
            constraint=models.UniqueConstraint(fields=('pool', 'number'), name='itembank_form_number_unique'),
        ),
        migrations.AddConstraint(
            model_name='assignment',
            constraint=models.UniqueConstraint(fields=('pool', 'candidate', 'attempt'), name='itembank_assignment_unique'),
        ),
        migrations.AddConstraint(
            model_name='poolitem',
            constraint=models.UniqueConstraint(fields=('pool', 'item'), name='itembank_poolitem_unique'),
        ),
        migrations.AddConstraint(
            model_name='stimulus',
            constraint=models.UniqueConstraint(fields=('bank', 'code'), name='itembank_stimulus_code_unique'),
        ),
        migrations.AddConstraint(
            model_name='item',
            constraint=models.UniqueConstraint(fields=('bank', 'code'), name='itembank_item_code_unique'),
        ),
    ]
